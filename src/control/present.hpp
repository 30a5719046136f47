#pragma once

#include <utility>

#include "model/system.hpp"

namespace netwatt {

/// Where a live step stands on a model's grid of periods. It may lie outside the model's periods.
struct Present {
  int period = 0;
  Seconds elapsed = 0;  ///< Since the period began.
};

/// `at` is a date and time, a period's index, or null for the clock.
Present find_present(const System& system, const Value& at);

/// The period of `system`'s grid that holds `moment`.
int period_holding(const System& system, Seconds moment);

/// While it lives, one period of the system's timeline is only the part of itself from `from` to
/// `to` seconds after its start. Its neighbours take up the rest, so every index stays as it is.
class PartOfPeriod {
 public:
  PartOfPeriod(System& system, int period, Seconds from, Seconds to);
  PartOfPeriod(const PartOfPeriod&) = delete;
  PartOfPeriod& operator=(const PartOfPeriod&) = delete;
  ~PartOfPeriod() { system_.time = *std::exchange(system_.uncut_time, std::nullopt); }

 private:
  System& system_;
};

}  // namespace netwatt
