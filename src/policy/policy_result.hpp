#pragma once

#include "netwatt/result.hpp"
#include "policy/cuts/training.hpp"

namespace netwatt {

/// The means of a simulation, with `simulated` and, if anything is random, `percentiles`.
/// If no path reached the end, the status is `failed`.
Result simulation_result(const Stages& stages, const Simulation& simulation);

/// The same with the bound, and the course of training.
Result training_result(const Stages& stages, const Learned& learned, const Finished& finished);

/// Adds `water_value` and `decision_map` to the details: by the level of each continuous state in a
/// dozen periods, with the other states at their medians and the draw at its likeliest.
void add_policy_maps(const Stages& stages, const Learned& learned, const Simulation& simulation,
                     Result& result);

/// The status and explanation for a run that found no policy. Where a single course of the random
/// inputs is to blame, it gives that course's conflicts.
Result failure_result(const Stages& stages, const StageFailure& failure, bool on_tables,
                      const RunOptions& run);

}  // namespace netwatt
