// What the chosen sizes are worth, found by solving the model again with other sizes fixed.
//
//   saving    = the cost with only what exists − the cost
//   payback   = the capital spent / (the yearly saving + the annuity of that capital)
//   flatness  = what a year costs more with a size a fifth smaller or larger, the others as chosen
//
// The payback is the simple one, without interest. Flatness is never below that with the other
// sizes chosen anew.

#pragma once

#include "planning/optimiser.hpp"

namespace netwatt {

/// Adds `sizing` to the details of a usable result of `system`, which was read from `model`.
void study_sizes(const Model& model, const System& system, const OptimiserSettings& settings,
                 Result& result);

}  // namespace netwatt
