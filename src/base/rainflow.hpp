// Rainflow counting, which takes a history apart into cycles of different depth.
//
// Of three successive turning points, the earlier two form a cycle if the range after them is at
// least as large. They are then taken out. A range that holds the start of the history, or is left
// over at its end, is half a cycle.
//
// ASTM E1049, "Standard practices for cycle counting in fatigue analysis", section 5.4.4.

#pragma once

#include <span>
#include <vector>

namespace netwatt {

struct CountedCycle {
  double range;
  double count;  ///< 1, or 0.5 for half a cycle.
};

/// In the order in which they close. A reversal of at most `noise` is none.
std::vector<CountedCycle> count_rainflow(std::span<const double> history, double noise = 0);

}  // namespace netwatt
