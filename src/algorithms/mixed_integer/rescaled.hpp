#pragma once

#include "solver/highs/highs.hpp"

namespace netwatt {

/// Solves a mixed-integer linear program in units of power and money that suit HiGHS, whose
/// tolerances are absolute. The solution is in the program's own units, and has no duals.
Solution solve_rescaled(Program program, HighsSettings settings);

}  // namespace netwatt
