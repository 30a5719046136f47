#pragma once

#include <span>
#include <string>

#include "planning/planner.hpp"

namespace netwatt {

/// Sets the status, message and conflicts of `result` for a plan without a usable solution.
/// `future_names` is empty, or names each future. The planner's assembly is written over.
void explain_failure(Planner& planner, const OptimiserSettings& settings,
                     std::span<const std::string> future_names, Result& result);

}  // namespace netwatt
