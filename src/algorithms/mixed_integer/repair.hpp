#pragma once

#include <functional>
#include <vector>

#include "formulation/assembly.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// Solves an assembly's program as it stands at the moment, taking integers as continuous.
using ConvexSolve = std::function<void(Solution&)>;

/// Turns the relaxed `solution` into a physical plan by a few more convex solves, with no promise
/// that it is the best one. If that fails, the solution is no longer usable.
///
/// A device that runs both ways is held to the stronger one. Returns those exclusions.
std::vector<int> repair(Assembly& assembly, const ConvexSolve& solve, Solution& solution);

}  // namespace netwatt
