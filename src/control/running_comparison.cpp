#include "control/running_comparison.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/parameter_reader.hpp"
#include "base/stored.hpp"
#include "base/tidy.hpp"
#include "control/yardsticks.hpp"

namespace netwatt {
namespace {

SetPoints one_period_of(const System& system, const Schedule& schedule, int period) {
  SetPoints one;
  one.reset(system, period, period + 1);
  for (int terminal = 0; terminal < std::ssize(system.terminals); ++terminal) {
    one.series[terminal] = schedule.series[schedule.slot(terminal, period)];
  }
  return one;
}

bool is_measured(ClosedLoop& loop, int period) {
  return std::ranges::none_of(loop.scenarios().forecasters(), [&](const ColumnForecaster& each) {
    return std::isnan(each.truth(period));
  });
}

}  // namespace

RunningComparison::RunningComparison(const ControlProblem& problem, const StoredState& stored,
                                     const Value& document, const OptimiserSettings& settings)
    : problem_(problem),
      stored_(stored),
      follower_(problem, settings),
      baselines_(problem, settings) {
  if (document.is_null()) return;
  since_ = document["since"];
  periods_ = stored_count(document, "periods", std::numeric_limits<int>::max());
  reached_ = stored.read_period(document, "at");
  for (const auto& [key, side] : {std::pair("own", &own_), std::pair("rule", &rule_)}) {
    side->cost = read_number(document[key]["cost"], rule::any, "the cost so far");
    side->states = stored.known_states(document[key]["states"]);
  }
  for (std::size_t k = 0; k < document["pending"].size(); ++k) {
    if (auto set_points = stored.read_set_points(document["pending"].item(k))) {
      pending_.push_back(std::move(*set_points));
    }
  }
}

bool RunningComparison::settle(ClosedLoop& loop, const SetPoints& set_points) {
  const int period = set_points.first;
  const Continuation without_end;
  PlanRequest request{.first = period,
                      .shared_end = period,
                      .end = std::min(problem_.plan_end(period) + 1, loop.request().end),
                      .start = &rule_.states,
                      .futures = loop.scenarios().expected(),
                      .labels = false,
                      .continuation = &without_end};
  const bool has_rule = has_self_consumption(problem_);
  Schedule by_rule;
  if (has_rule) {
    if (!baselines_.uncontrolled(request).usable()) return false;
    baselines_.planner().read(0, by_rule);
    if (!baselines_.self_consumption(request, by_rule).usable()) return false;
    baselines_.planner().read(0, by_rule);
  }

  request.shared_end = period + 1;
  const auto carry_out = [&](const SetPoints& aims, Side& side) {
    request.start = &side.states;
    Decision decision;
    if (!follower_.follow_intents(request, aims, decision)) return false;
    side = {side.cost + decision.schedule.cost(), std::move(decision.states)};
    return true;
  };
  Side own = own_;
  if (!carry_out(set_points, own)) return false;
  if (has_rule && !carry_out(one_period_of(problem_.system, by_rule, period), rule_)) return false;
  own_ = std::move(own);
  ++periods_;
  return true;
}

void RunningComparison::add_step(ClosedLoop& loop, int now, const States& states) {
  constexpr std::size_t most_waiting = 100;
  if (since_.is_null()) since_ = stored_.label(now);
  std::erase_if(pending_, [&](const SetPoints& each) { return each.first >= now; });
  while (!pending_.empty() && pending_.front().first == reached_ && is_measured(loop, *reached_) &&
         settle(loop, pending_.front())) {
    pending_.pop_front();
    ++*reached_;
  }
  // Data may come late. After a gap, both sides go on from the site's own states.
  const bool is_waiting =
      !pending_.empty() && pending_.front().first == reached_ && pending_.size() < most_waiting &&
      std::ranges::none_of(pending_,
                           [&](const SetPoints& each) { return is_measured(loop, each.first); });
  if (!is_waiting && (reached_ != now || periods_ == 0)) {
    pending_.clear();
    reached_ = now;
    own_.states = rule_.states = states;
  }
  const SetPoints& decided = loop.state.set_points;
  for (int period = now; period < decided.end; ++period) {
    SetPoints& one = pending_.emplace_back(one_period_of(problem_.system, decided, period));
    if (!problem_.settings.follows_meter()) continue;
    for (int device = 0; device < std::ssize(problem_.system.devices); ++device) {
      one.leeway.push_back(decided.leeway_of(device, period));
    }
  }
}

Value RunningComparison::describe() const {
  const double more = stored_energy(problem_, own_.states) - stored_energy(problem_, rule_.states);
  const auto beside_rule = [&](double number) {
    return has_self_consumption(problem_) ? Value(tidy(number)) : Value();
  };
  return {{"since", since_},
          {"periods", periods_},
          {"cost", tidy(own_.cost)},
          {"self_consumption", beside_rule(rule_.cost)},
          {"saving", beside_rule(rule_.cost - own_.cost)},
          {"more_in_store", beside_rule(more)}};
}

Value RunningComparison::write() const {
  const auto written = [&](const Side& side) {
    return Value{{"cost", side.cost}, {"states", stored_.values_of(side.states)}};
  };
  std::vector<Value> pending;
  for (const SetPoints& each : pending_) pending.push_back(stored_.write_set_points(each));
  return {{"since", since_},
          {"periods", periods_},
          {"at", stored_.label(reached_.value_or(0))},
          {"own", written(own_)},
          {"rule", written(rule_)},
          {"pending", Value::list(std::move(pending))}};
}

}  // namespace netwatt
