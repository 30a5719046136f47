#pragma once

#include "netwatt/solve.hpp"
#include "planning/optimiser.hpp"

namespace netwatt {

/// `robust` gives the plan for the worst case within the interval inputs, and `interval` the
/// nominal plan. Both put the range of the cost in `details.uncertainty`.
Result solve_over_intervals(const System& system, Uncertainty uncertainty,
                            const OptimiserSettings& settings);

}  // namespace netwatt
