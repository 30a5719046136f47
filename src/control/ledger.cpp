#include "control/ledger.hpp"

#include <algorithm>
#include <optional>

#include "base/text.hpp"
#include "base/tidy.hpp"
#include "control/set_points.hpp"
#include "formulation/window_writer.hpp"

namespace netwatt {
namespace {

// Copies the periods that two schedules have in common, but no costs.
void copy_periods(const Schedule& from, Schedule& to) {
  const int first = std::max(from.first, to.first);
  const int length = std::min(from.end, to.end) - first;
  for (const auto field : {&Schedule::series, &Schedule::price, &Schedule::limit_price}) {
    const int rows = static_cast<int>((to.*field).size() / to.length());
    for (int row = 0; row < rows; ++row) {
      std::copy_n(&(from.*field)[from.slot(row, first)], length, &(to.*field)[to.slot(row, first)]);
    }
  }
  for (const OutageEffect& effect : from.outages) {
    if (effect.period >= first && effect.period < first + length) to.outages.push_back(effect);
  }
}

// What a device costs in one plan over the whole run that has it do just what it did.
std::optional<double> cost_over_run(const System& system, int device, const Schedule& run,
                                    const Inputs& truth) {
  const PlanSpec plan{.end = run.end, .windows = {{.end = run.end, .inputs = &truth}}};
  Assembly assembly(system);
  assembly.windows.resize(1);
  WindowWriter writer;
  writer.open(assembly, plan, 0);
  writer.write_device(device);
  Overlay held(assembly);
  hold_power(assembly, device, run, 0, held);
  const Solution solution = solve(assembly.program);
  if (!solution.usable()) return std::nullopt;
  return std::abs(solution.objective) <= 1e-12 * std::abs(assembly.program.constant)
             ? 0
             : solution.objective;
}

}  // namespace

Ledger::Ledger(const ControlProblem& problem)
    : problem_(problem), budget_prices_(problem.system.limits.size()) {
  whole_.reset(problem.system, 0, problem.system.periods);
}

void Ledger::record(const Schedule& schedule, const States& states, const PlanRequest& plan) {
  copy_periods(schedule, whole_);
  for (std::size_t device = 0; device < whole_.device_cost.size(); ++device) {
    whole_.device_cost[device] += schedule.device_cost[device];
  }
  whole_.book.add(schedule.book, 1);
  note_budget_prices(schedule);
  done_ = schedule.end;
  if (plan.shared_end == plan.end) add_terminal_costs(states, -1, plan.continuation);
}

// A first plan that knows the whole run prices a budget exactly; later ones may find it spent.
// Otherwise the plans count by the time that they decide.
void Ledger::note_budget_prices(const Schedule& schedule) {
  if (done_ > 0 && problem_.is_certain() && problem_.settings.plans_to_end()) return;
  const Timeline& time = problem_.system.time;
  const double share =
      time.hours_between(done_, schedule.end) / time.hours_between(0, schedule.end);
  for (int limit = 0; limit < std::ssize(budget_prices_); ++limit) {
    const double price = schedule.row(schedule.limit_price, limit).back();
    budget_prices_[limit] += share * (price - budget_prices_[limit]);
  }
}

void Ledger::add_terminal_costs(const States& states, double sign,
                                const Continuation* continuation) {
  const double discount = problem_.system.discount[done_ - 1];
  for (std::size_t device = 0; device < whole_.device_cost.size(); ++device) {
    for (const DeviceTraits::State& trait : problem_.traits[device].states) {
      const StateValue* worth =
          continuation == nullptr
              ? nullptr
              : find_state(&continuation->worth, static_cast<int>(device), trait.key);
      const double per_unit = worth != nullptr ? -worth->value : trait.terminal_cost;
      if (per_unit == 0) continue;
      for (const StateValue& state : states[device]) {
        if (!state.is(trait.key)) continue;
        whole_.add_cost(problem_.system, static_cast<int>(device), done_ - 1,
                        component::final_value, sign * discount * per_unit * state.value);
      }
    }
  }
}

Schedule Ledger::close(const States& states, const Inputs& truth,
                       std::vector<std::string>& warnings) {
  const System& system = problem_.system;
  add_terminal_costs(states, 1, nullptr);
  Schedule run;
  if (done_ == whole_.end) {
    run = std::move(whole_);
  } else {
    run.reset(system, 0, done_);
    copy_periods(whole_, run);
    run.device_cost = whole_.device_cost;
    run.book = whole_.book;
  }
  for (int limit = 0; limit < std::ssize(system.limits); ++limit) {
    if (system.limits[limit].per != SpanKind::horizon) continue;
    run.limit_price[run.slot(limit, done_ - 1)] = tidy(budget_prices_[limit]);
  }
  for (int device = 0; device < std::ssize(system.devices); ++device) {
    if (!system.devices[device].uses_passive_mean()) continue;
    if (const auto cost = cost_over_run(system, device, run, truth)) {
      run.add_cost(system, device, done_ - 1, default_component, *cost - run.device_cost[device]);
      run.device_cost[device] = *cost;  // Without the sum's rounding.
    } else {
      warnings.push_back("the cost of device " + quote(system.devices[device].name) +
                         " is against each plan's target, as the run's could not be worked out");
    }
  }
  return run;
}

}  // namespace netwatt
