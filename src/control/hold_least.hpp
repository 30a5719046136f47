#pragma once

#include <span>

#include "algorithms/optimiser.hpp"

namespace netwatt {

/// As `Optimiser::minimise_and_hold`, for an amount that is seldom zero. Its row would leave only a
/// sliver of plans, in which an interior point stalls and cheaper plans leak through. Instead,
/// every constraint with a dual is held where it is, which leaves exactly the plans of least
/// amount.
void hold_least(Optimiser& optimiser, Assembly& assembly, std::span<const Term> amount,
                const OptimiserSettings& settings, Solution& solution);

}  // namespace netwatt
