#pragma once

#include <functional>

#include "policy/cuts/training.hpp"

namespace netwatt {

/// Trains `learned` further by SDDP, from nothing if it has no bound yet. Throws `StageFailure`.
Finished run_sddp(const Stages& stages, const PolicySettings& settings, const SharedWork& work,
                  Learned& learned, std::function<void(bool is_final)> on_cuts = {});

/// Fills `learned` by dynamic programming on grids. Throws `StageFailure`.
///
/// A convex model gets a cut at each point, then a few iterations of SDDP to sharpen them where
/// paths go; its bound is a true one. Any other gets tables.
Finished run_dynamic_programming(const Stages& stages, PolicySettings settings,
                                 const SharedWork& work, Learned& learned);

}  // namespace netwatt
