#include "netwatt/control.hpp"

#include "base/text.hpp"
#include "control/central_decider.hpp"
#include "control/live_step.hpp"
#include "control/simulation.hpp"
#include "policy/policy_control.hpp"

namespace netwatt {
namespace {

std::unique_ptr<ControlMethod> method_for(const std::string& name, const ControlProblem& problem) {
  if (name == "central") return std::make_unique<CentralControl>(problem);
  if (name == "dp") return control_by_dynamic_programming();
  const std::vector<std::string> methods = {"central", "dp"};
  throw InputError({}, "there is no method " + quote(name), suggest(name, methods));
}

}  // namespace

Result simulate(const Model& model, const SimulateOptions& options) {
  const OptimiserSettings settings = optimiser_settings(options.run);
  ControlProblem problem(model, options.forecasting);
  const std::unique_ptr<ControlMethod> method = method_for(options.method, problem);
  problem.load_for_simulation(*method);
  return run_simulation(problem, *method, options, settings);
}

StepResult step(const Model& model, const Value& state, const StepOptions& options) {
  const OptimiserSettings settings = optimiser_settings(options.run);
  ControlProblem problem(model_for_step(model), options.forecasting);
  const std::unique_ptr<ControlMethod> method =
      options.policy ? control_by_policy(*options.policy, Gaps::leave_nan)
                     : method_for("central", problem);
  return run_step(problem, *method, states_its_end(model), state, options, settings);
}

}  // namespace netwatt
