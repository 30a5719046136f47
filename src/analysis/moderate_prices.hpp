#pragma once

#include <span>

#include "formulation/assembly.hpp"
#include "solver/interior_point/interior_point.hpp"

namespace netwatt {

/// The largest magnitude of a variable's marginal cost at `x`.
double steepest_cost(const Program& program, std::span<const double> x);

/// Where several nets or periods share a price that nothing bounds, an interior point ends at an
/// arbitrary one. If prices exceed the `steepest` cost, this moves the duals to valid ones at which
/// those prices are smallest. The solution stays optimal.
void moderate_prices(const Assembly& assembly, double steepest,
                     const InteriorPointSettings& settings, Solution& solution);

}  // namespace netwatt
