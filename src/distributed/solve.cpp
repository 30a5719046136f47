#include "distributed/solve.hpp"

#include "analysis/results.hpp"
#include "distributed/collect.hpp"
#include "distributed/fleet_planner.hpp"
#include "planning/central.hpp"

namespace netwatt {
namespace {

// With all agents at hand, the central method can say exactly what is in the way.
void explain(const FleetPlanner& planner, const PlanRequest& request, const System& system,
             const OptimiserSettings& settings, Result& result) {
  const Outcome outcome = planner.solution().outcome;
  result.status = outcome == Outcome::infeasible ? Status::infeasible : Status::failed;
  result.message = planner.failure();
  if (system.ranks != nullptr || settings.convex.deadline.reached()) return;
  Result central = solve_centrally(system, request, settings);
  if (central.status != Status::infeasible && central.status != Status::unbounded) return;
  result.status = central.status;
  result.message = std::move(central.message);
  result.conflicts = std::move(central.conflicts);
}

}  // namespace

const Communicator* ranks_for_agents() {
  return Communicator::world().size() > 1 ? &Communicator::world() : nullptr;
}

Result solve_distributed(const Model& model, DistributedMethod method, const RunOptions& run) {
  const OptimiserSettings settings = optimiser_settings(run);
  System system = read_system(model, ranks_for_agents());
  load_inputs(system);
  const WholePlan whole(system);
  const PlanRequest& request = whole.request();
  Result result = blank_result(system);
  Schedule schedule;
  {
    FleetPlanner planner(system, method, settings);
    planner.report_progress(run.progress);
    const Solution& solution = planner.solve(request);
    const std::vector<std::string>& warnings = planner.assembly().warnings;
    result.warnings.insert(result.warnings.end(), warnings.begin(), warnings.end());
    if (solution.usable()) {
      result.status = solution.outcome == Outcome::optimal ? Status::optimal : Status::feasible;
      planner.carry_out(schedule);
    }
    planner.summarise(result);
    if (!solution.usable()) explain(planner, request, system, settings, result);
  }
  if (result.usable()) fill_result(system, schedule, *request.futures.front().inputs, result);
  if (system.ranks != nullptr) collect_on_first(*system.ranks, result);
  return result;
}

}  // namespace netwatt
