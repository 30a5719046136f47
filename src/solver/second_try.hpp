#pragma once

#include "solver/interior_point/interior_point.hpp"

namespace netwatt {

/// Slower ways, for a program on which the interior point has stalled with `solution`.
void solve_otherwise(const Program& program, InteriorPointSettings settings, Solution& solution);

}  // namespace netwatt
