#pragma once

#include "planning/planner.hpp"

namespace netwatt {

/// For a plan that fails because outages overload lines: finds the least `limit_factor` that leaves
/// a plan, and adds it and the other remedies to the result. The planner's assembly is written
/// over.
void advise_on_overloads(Planner& planner, PlanRequest request, const OptimiserSettings& settings,
                         Result& result);

}  // namespace netwatt
