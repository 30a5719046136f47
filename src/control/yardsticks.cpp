#include "control/yardsticks.hpp"

#include <cmath>

#include "analysis/results.hpp"

namespace netwatt {
namespace {

class Yardsticks {
 public:
  Yardsticks(const ControlProblem& problem, const Inputs& truth, int periods,
             const OptimiserSettings& settings)
      : problem_(problem), future_{&truth}, settings_(settings), planner_(problem.system) {
    request_ = {.end = periods, .futures = std::span(&future_, 1), .labels = false};
  }

  Value hindsight() {
    planner_.assemble(request_);
    return describe(planner_.solve(settings_));
  }

  // Devices with a goal in the last period may miss it, but must end in `states`.
  Value hindsight_ending_in(const States& states) {
    PlanRequest request = request_;
    request.elastic = request.labels = true;
    planner_.assemble(request);
    const Assembly& assembly = planner_.assembly();
    std::vector<bool> has_goal(states.size());
    std::vector<Term> missed;
    for (const Slack& slack : assembly.slacks) {
      if (slack.breach == Breach::goal && slack.label.period == request.end - 1) {
        has_goal[slack.label.index] = true;
        missed.push_back({slack.variable, 1});
      } else {
        planner_.overlay().fix(slack.variable, 0);
      }
    }
    for (const OutgoingState& outgoing : assembly.windows.front().outgoing) {
      for (const StateValue& state : states[outgoing.owner]) {
        if (!has_goal[outgoing.owner] || !state.is(outgoing.key)) continue;
        planner_.overlay().add_row(state.value, outgoing.value, state.value);
      }
    }
    Solution least;
    planner_.minimise_first(missed, Hold::by_duals, settings_, least);
    return describe(least.usable() ? planner_.solve(settings_) : least);
  }

  // Most stores can simply rest, which takes no extra variables.
  Value uncontrolled() {
    const Value resting = without_control(true);
    return resting["cost"].is_null() ? without_control(false) : resting;
  }

 private:
  Value without_control(bool stores_rest) {
    planner_.assemble(request_);
    Solution solution;
    for (const std::vector<Term>& amount : {discomfort(), activity(stores_rest)}) {
      if (amount.empty()) continue;
      planner_.minimise_first(amount, Hold::by_duals, settings_, solution);
      if (!solution.usable()) return describe(solution);
    }
    return describe(planner_.solve(settings_));
  }

  // The costs that a flexible load has when it is left off, which its own thermostat would avoid.
  std::vector<Term> discomfort() const {
    const Assembly& assembly = planner_.assembly();
    const Program& program = assembly.program;
    const WrittenWindow& window = assembly.windows.front();
    std::vector<Term> amount;
    for (int device = 0; device < std::ssize(problem_.system.devices); ++device) {
      if (!problem_.traits[device].is_flexible_load()) continue;
      const OwnerSpan& span = window.owners[device];
      for (int j = span.first_variable; j < span.end_variable; ++j) {
        if (program.cost[j] > 0) amount.push_back({j, program.cost[j]});
      }
    }
    return amount;
  }

  std::vector<Term> activity(bool stores_rest) {
    const System& system = problem_.system;
    const Assembly& assembly = planner_.assembly();
    const WrittenWindow& window = assembly.windows.front();
    std::vector<double> weights(assembly.program.variables());
    std::vector<int> period_of(weights.size(), -1);
    for (const Preference& each : assembly.preferences) {
      if (each.waste == Waste::activity) period_of[each.variable] = each.period;
    }
    // A loss follows its flow; held at zero, it would leave its cone no interior.
    for (const RelaxedLoss& loss : assembly.losses) period_of[loss.loss] = -1;
    const auto weight_in = [&](int t) {
      return system.time.hours(t) * (1 + 1e-3 * system.time.hours_between(0, t));
    };
    for (int device = 0; device < std::ssize(system.devices); ++device) {
      const OwnerSpan& span = window.owners[device];
      if (!problem_.traits[device].is_scheduled()) continue;
      bool has_activity = false;
      for (int j = span.first_variable; j < span.end_variable; ++j) {
        if (period_of[j] < 0) continue;
        weights[j] = weight_in(period_of[j]);
        has_activity = true;
      }
      if (has_activity) continue;
      for_each_power_term(system, window, device, [&](int t, Term term) {
        weights[term.variable] += term.coefficient * weight_in(t);
      });
    }
    return sum_of_magnitudes(weights, stores_rest);
  }

  std::vector<Term> sum_of_magnitudes(std::span<const double> weights, bool stores_rest) {
    Overlay& overlay = planner_.overlay();
    std::vector<Term> amount;
    for (int j = 0; j < std::ssize(weights); ++j) {
      if (weights[j] == 0) continue;
      if (overlay.program().lower[j] >= 0) {
        amount.push_back({j, weights[j]});
      } else if (stores_rest) {
        overlay.fix(j, 0);
      } else {
        const Variable size{overlay.add_variable(0, unlimited)};
        overlay.add_row(0, Variable{j} + size, unlimited);
        overlay.add_row(-unlimited, Variable{j} - size, 0);
        amount.push_back({size.index, weights[j]});
      }
    }
    return amount;
  }

  Value describe(const Solution& solution) const {
    if (!solution.usable()) {
      return {{"status", solution.outcome == Outcome::infeasible ? "infeasible" : "failed"}};
    }
    Schedule schedule;
    planner_.read(0, schedule);
    Result result;
    fill_result(problem_.system, schedule, *future_.inputs, result);
    Value metrics = Value::map();
    for (const auto& [name, value] : result.metrics) metrics.add(name, value);
    return {{"status", solution.outcome == Outcome::optimal ? "optimal" : "feasible"},
            {"cost", result.cost},
            {"metrics", metrics}};
  }

  const ControlProblem& problem_;
  Future future_;
  OptimiserSettings settings_;
  PlanRequest request_;
  Planner planner_;
};

}  // namespace

Value find_yardsticks(const ControlProblem& problem, const Inputs& truth, int periods,
                      const std::optional<OpenEnding>& ending, OptimiserSettings settings) {
  // Ties change no cost, but they do change a feeder's metrics.
  settings.settle_ties = problem.system.uses_passive_mean;
  Yardsticks yardsticks(problem, truth, periods, settings);
  Value hindsight = yardsticks.hindsight();
  const auto is_beaten = [&](const Value& yardstick) {
    return yardstick["cost"].is_null() ||
           yardstick["cost"].number() > ending->cost + 1e-6 * std::abs(ending->cost);
  };
  if (ending && is_beaten(hindsight)) {
    Value alike = yardsticks.hindsight_ending_in(*ending->states);
    if (!is_beaten(alike)) hindsight = std::move(alike);
  }
  return {{"hindsight", std::move(hindsight)}, {"uncontrolled", yardsticks.uncontrolled()}};
}

}  // namespace netwatt
