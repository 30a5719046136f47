#include "intervals/intervals.hpp"

#include <fmt/format.h>

#include <cmath>

#include "analysis/results.hpp"
#include "base/tidy.hpp"
#include "intervals/extreme.hpp"
#include "planning/central.hpp"

namespace netwatt {
namespace {

void refuse_unsuitable(const System& system) {
  refuse_security(system, "a search over intervals");
  if (!system.scenarios.names.empty()) {
    throw InputError(system.document["scenarios"].place(),
                     "a model with scenarios cannot also be solved over intervals",
                     "Add the extremes as scenarios, with risk: worst_case.");
  }
  for (const Column& column : system.columns) {
    if (column.source == Column::Source::interval) return;
  }
  throw InputError(system.document.place(),
                   "the model has no interval for the uncertainty to lie in",
                   "Write an input as {nominal: 10, low: 8, high: 13}.");
}

Result solve_at(Box& box, const BoxPoint& point, const OptimiserSettings& settings) {
  return solve_centrally(box.system(), WholePlan(box.system(), box.inputs_at(point)).request(),
                         settings);
}

// The plan comes from the program that guards against all prices. At the worst prices alone, other
// plans cost the same, but they would cost more elsewhere in the box.
Result robust_plan(Box& box, const Extreme& worst, const OptimiserSettings& settings) {
  if (!worst.solution.usable()) {
    Result result = solve_at(box, worst.point.empty() ? box.nominal() : worst.point, settings);
    if (result.status == Status::infeasible)
      result.message = "within the intervals, " + result.message;
    if (result.usable()) result.status = Status::feasible;
    return result;
  }
  const System& system = box.system();
  Assembly assembly(system);
  box.write(worst.point, assembly);
  Schedule schedule;
  schedule.reset(system, 0, system.periods);
  schedule.read(assembly, 0, worst.solution);

  Result result = blank_result(system);
  result.warnings.insert(result.warnings.end(), assembly.warnings.begin(), assembly.warnings.end());
  result.status = worst.doubt.empty() ? Status::optimal : Status::feasible;
  fill_result(system, schedule, box.inputs_at(worst.point), result);
  result.objective = result.cost;
  result.binding_limits = worst.binding_limits;
  return result;
}

// Empty if there is nothing to add to the number.
std::string remark_on(const Extreme& extreme, const char* which) {
  if (extreme.cost == unlimited) return "some inputs within the intervals leave no feasible plan";
  if (extreme.cost == -unlimited)
    return "some inputs within the intervals leave the cost unbounded";
  if (extreme.doubt.empty()) return {};
  return fmt::format("the {} cost is only an estimate, and the true one may lie further out: {}",
                     which, extreme.doubt);
}

void add_extreme(Value& range, Box& box, const Extreme& extreme, Sense sense, Result& result) {
  const bool is_high = sense == Sense::highest;
  const std::string end = is_high ? "high" : "low";
  const double cost = zero_if_cancelled(extreme.cost, std::abs(range["cost_nominal"].number()));
  range.add("cost_" + end, std::isfinite(extreme.cost) ? Value(tidy(cost)) : Value());
  range.add(end + "_is_exact",
            extreme.doubt.empty() || extreme.cost == (is_high ? unlimited : -unlimited));
  if (!extreme.point.empty()) {
    range.add(is_high ? "worst_case" : "best_case", box.describe(extreme.point));
  }
  const std::string remark = remark_on(extreme, is_high ? "highest" : "lowest");
  if (!remark.empty() && result.usable()) result.warnings.push_back(remark);
}

}  // namespace

Result solve_over_intervals(const System& system, Uncertainty uncertainty,
                            const OptimiserSettings& settings) {
  refuse_unsuitable(system);
  Box box(system);
  Result result = solve_centrally(system, WholePlan(system).request(), settings);
  if (!result.usable()) return result;

  const bool is_robust = uncertainty == Uncertainty::robust;
  Value range{{"method", is_robust ? "robust" : "interval"}, {"cost_nominal", result.cost}};
  const std::vector<Influence> influences = find_influences(box);
  Optimiser optimiser;
  optimiser.report = result.solver;
  const Extreme worst = find_extreme(Sense::highest, box, influences, settings, optimiser);
  if (is_robust) {
    result = robust_plan(box, worst, settings);
  } else {
    const Extreme best = find_extreme(Sense::lowest, box, influences, settings, optimiser);
    add_extreme(range, box, best, Sense::lowest, result);
  }
  add_extreme(range, box, worst, Sense::highest, result);
  result.solver = optimiser.report;
  result.details.set("uncertainty", std::move(range));
  return result;
}

}  // namespace netwatt
