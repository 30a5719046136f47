#include "control/central_decider.hpp"

#include <algorithm>

#include "control/set_points.hpp"
#include "network/conflicts.hpp"
#include "network/diagnosis.hpp"
#include "network/physical.hpp"
#include "program/snap.hpp"

namespace netwatt {
namespace {

// A violation in one of many futures counts for less than one that is certain.
std::vector<Term> expected_violation(const Assembly& assembly, Breach breach) {
  std::vector<Term> amount = violation(assembly, {breach});
  auto term = amount.begin();
  for (const Slack& slack : assembly.slacks) {
    if (slack.breach != breach) continue;
    (term++)->coefficient *= assembly.windows[slack.label.window].spec.weight;
  }
  return amount;
}

}  // namespace

CentralDecider::CentralDecider(const ControlProblem& problem, const OptimiserSettings& settings)
    : problem_(problem),
      settings_(settings),
      planner_(problem.system),
      postponement_(problem.traits) {}

void CentralDecider::assemble(PlanRequest request, const Schedule* set_points) {
  request.labels = request.labels || warm_start_.wants_labels(request);
  planner_.assemble(request);
  settings_.convex.start = warm_start_.guess(planner_);
  if (set_points != nullptr) {
    hold_set_points(planner_.deciding_assembly(), problem_.traits, *set_points);
  }
}

bool CentralDecider::solve(Decision& decision) {
  // A plan that knows all that is left of the run gains nothing by waiting.
  const bool knows_all = problem_.is_certain() && problem_.settings.plans_to_end();
  settings_.tie_rule = knows_all ? nullptr : &postponement_;
  const Solution& solution = planner_.solve(settings_);
  report_ = planner_.optimiser().report;
  is_tidied_ = false;
  if (!solution.usable()) return false;

  const Assembly& assembly = planner_.assembly();
  decision.schedule.reset(problem_.system, planner_.request().first, planner_.request().shared_end);
  decision.schedule.read(assembly, planner_.trunk(0), solution);
  read_states(assembly, planner_.trunk(0), solution.x, decision.states);
  decision.optimal = solution.outcome == Outcome::optimal;
  decision.warnings = assembly.warnings;
  const std::vector<std::string>& more = planner_.optimiser().warnings;
  decision.warnings.insert(decision.warnings.end(), more.begin(), more.end());
  return true;
}

bool CentralDecider::follow(const PlanRequest& request, const Schedule* set_points,
                            Decision& decision) {
  assemble(request, set_points);
  return solve(decision);
}

bool CentralDecider::violate_least(const PlanRequest& request, const Schedule* set_points,
                                   Decision& decision) {
  PlanRequest elastic = request;
  elastic.elastic = elastic.labels = true;
  elastic.risk = {};
  assemble(elastic, set_points);
  Assembly& assembly = planner_.assembly();
  std::vector<std::pair<Breach, Solution>> levels;
  for (const Breach breach : {Breach::physical, Breach::balance, Breach::goal, Breach::limit}) {
    const std::vector<Term> amount = expected_violation(assembly, breach);
    if (amount.empty()) continue;
    Solution& least = levels.emplace_back(breach, Solution()).second;
    planner_.optimiser().minimise_and_hold(assembly, amount, settings_, least);
    if (!least.usable()) return false;
  }
  if (!solve(decision)) return false;

  // The amounts are those of the plan that is taken; each level's duals tell what is in the way.
  for (auto& [breach, least] : levels) {
    least.x = planner_.solution().x;
    const std::vector<Conflict> found = describe_conflicts(assembly, least, {breach});
    decision.conflicts.insert(decision.conflicts.end(), found.begin(), found.end());
  }
  std::stable_sort(decision.conflicts.begin(), decision.conflicts.end(),
                   [](const Conflict& a, const Conflict& b) { return a.period < b.period; });
  return true;
}

void CentralDecider::explain(Result& result) {
  PlanRequest request = planner_.request();
  request.elastic = false;
  assemble(request, nullptr);
  planner_.solve(settings_);
  explain_failure(planner_, settings_, {}, result);
}

// The loop settles ties only in what is carried out. A plan that is shown must not cycle later on.
void CentralDecider::tidy_later_periods() {
  Assembly& assembly = planner_.assembly();
  tidied_ = planner_.solution();
  is_tidied_ = true;
  for (const SlotTerm& term : assembly.windows.front().terms) {
    const int j = term.variable;
    assembly.program.lower[j] = assembly.program.upper[j] = tidied_.x[j];
  }
  settle_ties(assembly, settings_.convex, tidied_);
  snap_to_bounds(assembly.program, tidied_.x);
  assembly.tighten(tidied_.x);
  if (!is_physical(assembly, tidied_.x)) tidied_ = planner_.solution();
}

bool CentralDecider::read_plan(int future, Schedule& plan) {
  if (!is_tidied_) tidy_later_periods();
  plan.reset(problem_.system, planner_.request().first, planner_.request().end);
  for (const int window : {planner_.trunk(future), planner_.branch(future)}) {
    if (window >= 0) plan.read(planner_.assembly(), window, tidied_);
  }
  return true;
}

void CentralDecider::summarise(Result& result) const { result.solver = report_; }

}  // namespace netwatt
