// The longest islanding duration, as an objective before the cost.
//
// An island that starts in period s lasts until the largest e for which some plan keeps the supply
// from the grid at zero in all periods from s up to e. An island that can last until e can also
// last until any earlier period, so bisection over e with a test of feasibility is exact. Several
// islands are taken lexicographically, the earliest first.
//
// Braun, "Hierarchical distributed optimization and predictive control of a smart grid".

#pragma once

#include <functional>
#include <optional>
#include <span>

#include "algorithms/lexicographic.hpp"

namespace netwatt {

/// The least bound under which a plan can keep the variables of all these steps: zero, give or take
/// a solver's noise, or else `unlimited`. Empty if that cannot be found out.
using IslandingTest = std::function<std::optional<double>(std::span<const IslandingStep>)>;

/// The test that minimises the excess over zero with `solve`. It refers to its arguments.
IslandingTest least_excess_test(Problem& problem, const SolveStep& solve, Solution& solution);

/// Makes `held` keep each island for as long as it can last. Returns false if a test fails.
bool hold_longest_islands(Overlay& held, const IslandingTest& test);

}  // namespace netwatt
