#pragma once

#include <vector>

#include "forecast/markov_chain.hpp"

namespace netwatt {

/// Links each period to the earlier ones that resemble it. A cycle is a day, or what `Phases` takes
/// for longer periods.
struct Cycles {
  static constexpr int kinds_of_day = 3;  ///< Working day, Saturday and Sunday.

  Cycles() = default;
  Cycles(const Timeline& time, const Phases& phases);

  /// The last period up to `origin` on the chain of `links` from `period`; -1 if there is none.
  static int latest(const std::vector<int>& links, int period, int origin) {
    while (period > origin) period = links[period];
    return period;
  }

  std::vector<int> same_phase;  ///< The period one cycle before; -1 if there is none.
  std::vector<int> same_kind;   ///< Likewise on the last day of the same kind.
  std::vector<int> kind;
  std::vector<int> day_first;  ///< The first period of its day.
};

}  // namespace netwatt
