#pragma once

#include "program/program.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// Where every variable of an equality row sits at a bound, a whole range of duals fits it, and an
/// interior point ends anywhere inside. This moves the dual to the range's lower end; to its upper
/// end if there is no lower; and to zero if there is neither. The solution stays optimal.
void lower_open_dual(const Program& program, int row, Solution& solution);

}  // namespace netwatt
