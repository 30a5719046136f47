#include "control/live_step.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <ctime>

#include "analysis/results.hpp"
#include "base/calendar.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "base/tidy.hpp"
#include "control/stored_state.hpp"

namespace netwatt {
namespace {

// A model without a zone runs on the machine's wall clock.
Seconds read_clock(const Zone& zone) {
  const std::time_t now = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now());
  std::tm local{};
  return zone.is_plain() && ::localtime_r(&now, &local) != nullptr ? now + local.tm_gmtoff : now;
}

int find_present(const System& system, const Value& at) {
  const Timeline& time = system.time;
  const double index = at.number();
  if (at.is_number() && index >= 0 && index < limits::periods / 2.0 && index == std::floor(index)) {
    return static_cast<int>(index);
  }
  const auto stamp = parse_stamp(at.text());
  if (!at.is_null() && !stamp) {
    throw InputError({}, "the time of the step is " + at.describe(),
                     "Write it as 2026-06-01T14:30, or give a period's index from 0.");
  }
  if (!time.dated()) {
    throw InputError(system.document["time"].place(),
                     "the model has no dates to find the present in",
                     "Add time.start, or give the period's index, as in --at 0.");
  }
  if (stamp && stamp->offset && time.zone().is_plain()) {
    throw InputError({}, "the time " + at.describe() + " has an offset, but the model has no zone",
                     "Set time.zone, or leave the offset out.");
  }
  const Seconds moment = stamp ? stamp->moment(time.zone()) : read_clock(time.zone());
  if (moment < time.start(0)) {
    throw InputError(system.document["time"].place(),
                     fmt::format("{} is before the model's start, {}", time.zone().format(moment),
                                 time.zone().format(time.start(0))),
                     "Check the clock or --at, or move time.start.");
  }
  return period_holding(system, moment);
}

// Periods for which the last plan gave set-points were not missed. Returns how many were.
int catch_up(ClosedLoop& loop, int now) {
  while (loop.state.period < now && loop.state.follows_plan() &&
         loop.advance(ClosedLoop::Pace::by_period)) {
  }
  const int missed = now - loop.state.period;
  loop.state.period = std::max(0, loop.state.period);
  if (loop.state.period < now) loop.skip_to(now);
  return missed;
}

void add_plan(const ControlProblem& problem, ClosedLoop& loop, Result& result) {
  Schedule plan = loop.expected_plan();
  for (std::vector<double>* values : {&plan.series, &plan.price}) {
    for (double& value : *values) value = tidy(value);
  }
  fill_result(problem.system, plan, *loop.request().futures.front().inputs, result);
  const Decision& decision = loop.decision();
  result.status =
      decision.optimal && decision.conflicts.empty() ? Status::optimal : Status::feasible;
  result.conflicts = decision.conflicts;
  for (Conflict& conflict : result.conflicts) conflict.period -= plan.first;
  if (!result.conflicts.empty()) {
    result.warnings.push_back("no plan meets every constraint, and this one violates least: " +
                              result.conflicts.front().message);
  }
}

States tidied(States states) {
  for (std::vector<StateValue>& of_owner : states) {
    for (StateValue& state : of_owner) state.value = tidy(state.value);
  }
  return states;
}

Value set_points_of(const Result& plan) {
  Value set_points = Value::map();
  for (const auto& [name, power] : plan.power) set_points.add(name, power.front());
  return set_points;
}

Value unmeasured_columns(const Outlook& outlook, int now) {
  std::vector<Value> names;
  for (const ColumnForecaster& forecaster : outlook.forecasters()) {
    if (std::isnan(forecaster.truth(now))) names.emplace_back(forecaster.column().name);
  }
  return Value::list(std::move(names));
}

}  // namespace

bool states_its_end(const Model& model) {
  const Value& time = model.document()["time"];
  return !time["periods"].is_null() || !time["end"].is_null() ||
         (time["step"].is_list() && time["step"].size() > 1);
}

Model model_for_step(Model model) {
  const Value& time = model.document()["time"];
  if (!states_its_end(model) && (time.is_null() || time.is_map())) model.set("time.periods", 1);
  return model;
}

StepResult run_step(ControlProblem& problem, ControlMethod& method, bool has_end,
                    const Value& state, const StepOptions& options,
                    const OptimiserSettings& settings) {
  if (!state.is_null()) StoredState::check(state);
  const int now = find_present(problem.system, options.at);
  problem.load_for_step(method, now, has_end);
  StepResult step{blank_result(problem.system), state};
  Result& result = step.plan;

  const StoredState stored(problem);
  ClosedLoop loop(problem, method, settings, 0);
  loop.state =
      state.is_null() ? LoopState{.period = now} : stored.read(state, now, result.warnings);
  const bool repeated = !state.is_null() && stored.is_repeat(state, now);
  const int missed = catch_up(loop, now);
  if (missed > 0) {
    result.warnings.push_back(fmt::format(
        "{} missed since the last step. Stores and flexible loads are taken to have rested; give "
        "measured states if they did not",
        missed == 1 ? "1 period was" : fmt::format("{} periods were", missed)));
  }
  stored.override_with(options.measured, now, loop.state.states);
  const LoopState before = loop.state;
  const bool decided = loop.advance(ClosedLoop::Pace::by_period);
  if (!decided) loop.explain(result);
  if (!decided && result.status == Status::infeasible && !options.measured.empty()) {
    result.message += "\nCheck that the devices can be in the measured states.";
  }
  loop.summarise(result);
  if (!decided) return step;

  add_plan(problem, loop, result);
  result.details.set("at", stored.label(now));
  result.details.set("until", stored.label(now + 1));
  result.details.set("set_points", set_points_of(result));
  result.details.set("next_state", stored.values_of(tidied(loop.state.states)));
  result.details.set("repeated", repeated);
  result.details.set("missed_periods", missed);
  result.details.set("not_measured", unmeasured_columns(loop.outlook(), now));
  step.state = stored.write(before, loop.state);
  return step;
}

}  // namespace netwatt
