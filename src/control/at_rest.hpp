#pragma once

#include "model/system.hpp"
#include "netwatt/result.hpp"
#include "planning/optimiser.hpp"

namespace netwatt {

/// For a run of two weeks or more, adds what its report compares month by month to a yardstick:
/// `cost_by_month`, and `peak_by_month` for each of a few meters. `weight` is a scenario's
/// probability.
void add_monthly_figures(const System& system, const Result& result, double weight,
                         Value& yardstick);

/// Adds the `uncontrolled` yardstick and the saving against it to the details of one plan over the
/// whole run. A short run gets none, nor does a model with sizes to choose or nothing to put at
/// rest.
void add_saving_against_rest(const System& system, OptimiserSettings settings, Result& result);

}  // namespace netwatt
