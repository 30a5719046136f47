#pragma once

#include <vector>

#include "intervals/influence.hpp"
#include "program/solution.hpp"

namespace netwatt {

enum class Trend { unknown, rises, falls };

/// For each coordinate, whether the least cost provably never falls, or never rises, with it,
/// wherever in the box the others are. `lowest` is the program with all of them at their low end.
std::vector<Trend> find_trends(const Program& lowest, const std::vector<Influence>& influences);

/// The slope of the least cost along a coordinate, at a solution of `program`.
double slope_along(const Influence& influence, const Program& program, const Solution& solution);

}  // namespace netwatt
