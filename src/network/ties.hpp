#pragma once

#include "network/assembly.hpp"
#include "solver/interior_point.hpp"

namespace netwatt {

/// Among the plans as cheap as `solution`, moves to one with the least `Waste`. An interior point
/// ends in the middle of them all, where batteries cycle for nothing. The duals stay as they are,
/// since they fit every optimal plan. If the second solve fails, the solution is left alone.
void settle_ties(const Assembly& assembly, const InteriorPointSettings& settings,
                 Solution& solution);

}  // namespace netwatt
