#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/calendar.hpp"
#include "netwatt/time.hpp"
#include "netwatt/value.hpp"
#include "tables/data_set.hpp"

namespace netwatt {

/// The `time` section of a model, with the defaults that the data supply.
class TimeSection {
 public:
  /// `section` may be null.
  explicit TimeSection(const Value& section);

  /// Without a zone of its own, `settle` takes that of the data.
  const Zone& zone() const { return zone_; }
  /// Fills in what the section leaves open from the series that the model uses; a list counts as a
  /// table without times. Returns the model's periods.
  Timeline settle(std::span<const Coverage> series);
  /// After `settle`: periods `first` up to `end` on the same grid, of which 0 starts at
  /// `time.start`. Earlier ones are history and later ones lie beyond the model's end; a list of
  /// steps repeats.
  Timeline periods(int first, int end) const;
  /// After `settle`: doubts over the defaults that it chose.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void adopt_zone(std::span<const Coverage> series);
  void warn_of_unused_zone(std::span<const Coverage> series);
  void gather_doubts(std::span<const Coverage> series);
  int count_periods(std::span<const Coverage> series);
  int count_to_end() const;
  int count_until(Seconds end, int most) const;
  const Duration& step_of(int period) const;
  Seconds step_from(Seconds moment, int period, int count) const;

  Place place_;
  Zone zone_;
  std::optional<Stamp> start_;
  std::optional<Stamp> end_;
  std::optional<int> periods_;
  std::vector<Duration> steps_;
  Seconds origin_ = 0;
  bool dated_ = false;
  std::vector<std::string> warnings_;
};

/// The keys of the section, in the form of `describe_parameters`.
Value describe_time_section();

}  // namespace netwatt
