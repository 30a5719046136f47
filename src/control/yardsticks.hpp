#pragma once

#include "control/problem.hpp"

namespace netwatt {

/// What the first `periods` cost in two other ways: {hindsight, uncontrolled}, each with its status
/// and, if that is usable, its cost and metrics.
///
/// With hindsight, one plan knows the truth. Uncontrolled, stores move and flexible loads draw only
/// what they must, as early as they may, whatever the price; all else runs at least cost.
Value find_yardsticks(const ControlProblem& problem, const Inputs& truth, int periods,
                      OptimiserSettings settings);

}  // namespace netwatt
