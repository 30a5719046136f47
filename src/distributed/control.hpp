#pragma once

#include <memory>

#include "control/problem.hpp"
#include "distributed/options.hpp"

namespace netwatt {

/// Closed-loop control in which a distributed method makes each plan.
std::unique_ptr<ControlMethod> distributed_control(DistributedMethod method,
                                                   const ControlProblem& problem);

}  // namespace netwatt
