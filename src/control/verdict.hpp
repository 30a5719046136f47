#pragma once

#include "control/yardsticks.hpp"

namespace netwatt {

/// Adds the yardsticks to the result of a run that ended in `states`, with its `saving` against the
/// cheaper way to do without a controller. If the run lost to the self-consumption rule, a warning
/// says so, and what to change.
void add_verdict(const ControlProblem& problem, const Yardsticks& yardsticks, const States& states,
                 Result& result);

}  // namespace netwatt
