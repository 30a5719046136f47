#pragma once

#include "formulation/assembly.hpp"
#include "program/overlay.hpp"
#include "program/solution.hpp"
#include "solver/settings.hpp"

namespace netwatt {

/// Moves an optimal `solution.x` to the optimal plan with the least sum of the sizes that cost
/// nothing. Without that, they would end anywhere above what serves.
void shrink_free_sizes(const Assembly& assembly, const SolverSettings& settings,
                       Solution& solution);

/// Keeps the sizes as they are in `x`. They then no longer join all periods, so the choice among
/// equal plans falls into small pieces.
void hold_sizes(const Assembly& assembly, std::span<const double> x, Overlay& held);

}  // namespace netwatt
