#include "planning/central.hpp"

#include <memory>

#include "analysis/results.hpp"
#include "base/tidy.hpp"
#include "base/zero_pages.hpp"
#include "planning/diagnosis.hpp"

namespace netwatt {
namespace {

// Labels take more memory than the program itself, so the largest plans go without them, and
// without a list of binding limits.
constexpr std::size_t most_labelled_device_periods = 2'000'000;

// A third of an assembly serves only to read the results. A fleet too large for labels does without
// it while the solver works, and is written again afterwards.
void slim_down(Assembly& assembly) {
  for (WrittenWindow& window : assembly.windows) {
    window.constants = std::vector<double>();
    window.terms = std::vector<SlotTerm>();
  }
  // A fleet's homes often have no costs of their own.
  release_zero_pages(assembly.draft().cost);
  release_zero_pages(assembly.draft().quadratic);
}

void fill_scenarios(const System& system, const Planner& planner, Result& result) {
  const PlanRequest& request = planner.request();
  Schedule schedule;
  std::vector<double> costs;
  for (int s = 0; s < std::ssize(request.futures); ++s) {
    Scenario& scenario = result.scenarios.emplace_back();
    scenario.name = system.scenarios.names[s];
    scenario.probability = request.futures[s].probability;
    scenario.result.status = result.status;
    scenario.result.units = result.units;
    planner.read(s, schedule);
    fill_result(system, schedule, *request.futures[s].inputs, scenario.result);
    costs.push_back(schedule.cost());
  }
  fill_expectations(result);
  result.objective = tidy(request.risk.measure(costs, system.scenarios.probabilities));
}

}  // namespace

WholePlan::WholePlan(const System& system) {
  const ScenarioSet& scenarios = system.scenarios;
  const bool has_scenarios = !scenarios.names.empty();
  for (int s = 0; s < (has_scenarios ? std::ssize(scenarios.names) : 1); ++s) {
    inputs_.push_back(system.columns.inputs(s));
  }
  build_request(system, has_scenarios ? scenarios.probabilities : std::vector{1.0});
  if (inputs_.size() == 1) return;
  request_.shared_end = scenarios.shared_periods;
  request_.risk = scenarios.risk;
}

WholePlan::WholePlan(const System& system, Inputs inputs) : inputs_{std::move(inputs)} {
  build_request(system, {1.0});
}

void WholePlan::build_request(const System& system, const std::vector<double>& probabilities) {
  for (std::size_t s = 0; s < inputs_.size(); ++s)
    futures_.push_back({&inputs_[s], probabilities[s]});
  request_.end = system.periods;
  request_.futures = futures_;
  request_.labels =
      system.devices.size() * system.periods * futures_.size() <= most_labelled_device_periods;
}

Result solve_centrally(const System& system, const PlanRequest& request,
                       const OptimiserSettings& settings) {
  auto planner = std::make_unique<Planner>(system);
  planner->assemble(request);
  const bool is_frugal = !request.labels && request.risk.is_neutral() &&
                         is_large_fleet(planner->assembly()) && system.security == nullptr;
  if (is_frugal) slim_down(planner->assembly());
  const Solution& solution = planner->solve(settings);
  const SolverReport report = planner->optimiser().report;
  const std::vector<std::string> solver_warnings = planner->optimiser().warnings;
  planner->optimiser() = {};  // Frees the solver's memory before the result takes its own.
  if (is_frugal) planner->assemble(request);

  Result result = blank_result(system);
  for (const auto& warnings : {planner->assembly().warnings, solver_warnings}) {
    result.warnings.insert(result.warnings.end(), warnings.begin(), warnings.end());
  }
  result.solver = report;
  const bool has_scenarios = request.futures.size() == system.scenarios.names.size();
  if (!solution.usable()) {
    explain_failure(
        *planner, settings,
        std::span(system.scenarios.names).first(has_scenarios ? request.futures.size() : 0),
        result);
    return result;
  }
  result.status = solution.outcome == Outcome::optimal ? Status::optimal : Status::feasible;
  const Stopwatch margins;
  result.binding_limits = planner->analyse_margins([&] {
    constexpr double unnoticed_seconds = 0.1;
    if (margins.seconds() < unnoticed_seconds || !settings.convex.deadline.reached()) return false;
    result.warnings.emplace_back("time ran out before all the limits that bind were valued");
    return true;
  });
  if (has_scenarios) {
    fill_scenarios(system, *planner, result);
  } else {
    Schedule schedule;
    planner->read(0, schedule);
    planner.reset();
    fill_result(system, schedule, *request.futures.front().inputs, result);
  }
  return result;
}

}  // namespace netwatt
