#pragma once

#include "control/problem.hpp"
#include "netwatt/control.hpp"

namespace netwatt {

/// Runs the loop over the periods of a loaded problem, as often as the options say.
Result run_simulation(const ControlProblem& problem, const ControlMethod& method,
                      const SimulateOptions& options, const OptimiserSettings& settings);

}  // namespace netwatt
