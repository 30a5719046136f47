#pragma once

#include <span>
#include <vector>

#include "control/device_traits.hpp"
#include "planning/planner.hpp"

namespace netwatt {

/// Plans a site at rest: stores move and flexible loads draw only what they must, as early as they
/// may, whatever the price. All else runs at least cost.
class RestingPlanner {
 public:
  RestingPlanner(const System& system, const std::vector<DeviceTraits>& traits,
                 const OptimiserSettings& settings)
      : system_(system), traits_(traits), settings_(settings), planner_(system) {}

  // Most stores can simply rest, which takes no extra variables.
  const Solution& uncontrolled(const PlanRequest& request) {
    const Solution& resting = move_least(request, true);
    return resting.usable() ? resting : move_least(request, false);
  }

  /// Holds the last plan.
  const Planner& planner() const { return planner_; }

 private:
  const Solution& move_least(const PlanRequest& request, bool stores_rest) {
    planner_.assemble(request);
    for (const std::vector<Term>& amount : {discomfort(), activity(stores_rest)}) {
      if (amount.empty()) continue;
      planner_.minimise_first(amount, Hold::by_duals, settings_, level_);
      if (!level_.usable()) return level_;
    }
    return planner_.solve(settings_);
  }

  // The costs that a flexible load has when it is left off, which its own thermostat would avoid.
  std::vector<Term> discomfort() const {
    const Assembly& assembly = planner_.assembly();
    const Program& program = assembly.program;
    const WrittenWindow& window = assembly.windows.front();
    std::vector<Term> amount;
    for (int device = 0; device < std::ssize(system_.devices); ++device) {
      if (!traits_[device].is_flexible_load()) continue;
      const OwnerSpan& span = window.owners[device];
      for (int j = span.first_variable; j < span.end_variable; ++j) {
        if (program.cost[j] > 0) amount.push_back({j, program.cost[j]});
      }
    }
    return amount;
  }

  std::vector<Term> activity(bool stores_rest) {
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
      return system_.time.hours(t) * (1 + 1e-3 * system_.time.hours_between(0, t));
    };
    for (int device = 0; device < std::ssize(system_.devices); ++device) {
      const OwnerSpan& span = window.owners[device];
      if (!traits_[device].is_scheduled()) continue;
      bool has_activity = false;
      for (int j = span.first_variable; j < span.end_variable; ++j) {
        if (period_of[j] < 0) continue;
        weights[j] = weight_in(period_of[j]);
        has_activity = true;
      }
      if (has_activity) continue;
      for_each_power_term(system_, window, device, [&](int t, Term term) {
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

  const System& system_;
  const std::vector<DeviceTraits>& traits_;
  OptimiserSettings settings_;
  Planner planner_;
  Solution level_;
};

}  // namespace netwatt
