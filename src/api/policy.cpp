#include "netwatt/policy.hpp"

#include "control/simulation.hpp"
#include "policy/entry_points.hpp"
#include "policy/policy_control.hpp"
#include "policy/random/observations.hpp"

namespace netwatt {

TrainedPolicy train_policy(const Model& model, const PolicyOptions& options) {
  System system = read_system(model);
  return train_policy(system, options);
}

Result simulate_policy(const Model& model, const Policy& policy, const RunOptions& run) {
  if (!has_observations(model.document())) {
    System system = read_system(model);
    return sample_policy(system, policy, run);
  }
  const OptimiserSettings settings = optimiser_settings(run);
  ControlProblem problem(model, {});
  const std::unique_ptr<ControlMethod> method = control_by_policy(policy, Gaps::refuse);
  problem.load_for_simulation(*method);
  return run_simulation(problem, *method, {.run = run}, settings);
}

}  // namespace netwatt
