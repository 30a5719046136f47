#pragma once

#include <span>
#include <vector>

#include "intervals/influence.hpp"
#include "program/overlay.hpp"

namespace netwatt {

/// Extends a program, written with the coordinates `chosen` at their low end, so that it minimises
/// the cost at the worst of them; all of them enter costs. Returns a row for each, whose dual is
/// where that worst is.
std::vector<int> add_worst_costs(const std::vector<Influence>& influences,
                                 std::span<const int> chosen, Overlay& overlay);

/// Likewise, but so that the solver may pick the coordinates, all of which enter bounds. Returns
/// the variable that stands for each.
std::vector<int> add_best_bounds(const std::vector<Influence>& influences,
                                 std::span<const int> chosen, Overlay& overlay);

}  // namespace netwatt
