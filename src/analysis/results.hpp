#pragma once

#include "analysis/schedule.hpp"
#include "netwatt/result.hpp"

namespace netwatt {

/// A result without a schedule: the model's name, units, time, layout and warnings.
Result blank_result(const System& system);

/// Fills in the schedule, its prices, payments, costs and metrics. `inputs` are those that it met.
void fill_result(const System& system, const Schedule& schedule, const Inputs& inputs,
                 Result& result);

/// Fills in the expectations over `result.scenarios`.
void fill_expectations(Result& result);

}  // namespace netwatt
