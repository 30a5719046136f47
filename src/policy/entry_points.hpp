#pragma once

#include "netwatt/policy.hpp"
#include "policy/settings.hpp"
#include "policy/stage/stages.hpp"

namespace netwatt {

/// `solve` by dynamic programming. The system is loaded.
Result solve_by_dynamic_programming(const System& system, const RunOptions& run);

/// The system has been read, but not loaded.
TrainedPolicy train_policy(System& system, const PolicyOptions& options);

/// Likewise. Runs the policy on sampled paths.
Result sample_policy(System& system, const Policy& policy, const RunOptions& run);

/// Validates the sections `random` and `policy`, and gives random columns typical values so that
/// `load_inputs` can follow. Describes each random entry that is used.
Value check_random(System& system);

/// The `policy` section, with the gap of `run` if it has one.
PolicySettings policy_settings(const System& system, const RunOptions& run);

}  // namespace netwatt
