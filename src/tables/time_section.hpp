#pragma once

#include <optional>
#include <span>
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

  const Zone& zone() const { return zone_; }
  /// Fills in what the section leaves open from the series that the model uses; a list counts as a
  /// table without times. Returns the model's periods.
  Timeline settle(std::span<const Coverage> series);
  /// After `settle`: periods `first` up to `end` on the same grid, of which 0 starts at
  /// `time.start`. Earlier ones are history and later ones lie beyond the model's end; a list of
  /// steps repeats.
  Timeline periods(int first, int end) const;

 private:
  Place place_;
  Zone zone_;
  std::optional<Seconds> start_;
  std::optional<Seconds> end_;
  std::optional<int> periods_;
  std::vector<Duration> steps_;
};

}  // namespace netwatt
