#pragma once

#include "base/deadline.hpp"
#include "program/program.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// A slower way to solve a program whose cones are parabolas, for when the interior point stalls on
/// it: the simplex, with ever more tangents in place of the cones and the squares in the cost.
/// The outcome is optimal within a gap of 1e-7; curved values and duals have about four digits.
/// If that does not succeed either, `solution` is left alone.
void solve_by_tangents(const Program& program, const Deadline& deadline, Solution& solution);

}  // namespace netwatt
