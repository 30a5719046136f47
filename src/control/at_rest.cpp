#include "control/at_rest.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/results.hpp"
#include "base/long_run.hpp"
#include "base/tidy.hpp"
#include "control/baselines.hpp"

namespace netwatt {
namespace {

Value with_share_added(const Value& sum, std::vector<double> values, double weight) {
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = tidy(weight * values[k] + (sum.is_null() ? 0 : sum.numbers()[k]));
  }
  return values;
}

std::vector<double> highest_purchases(std::span<const double> power, const Timeline& time) {
  std::vector<double> peaks;
  MonthFinder months(time);
  for (int t = 0, latest = 0; t < time.size(); ++t) {
    if (t == 0 || months.of(t) > latest) {
      peaks.push_back(0);
      latest = months.of(t);
    }
    peaks.back() = std::max(peaks.back(), -power[t]);
  }
  return peaks;
}

}  // namespace

void add_monthly_figures(const System& system, const Result& result, double weight,
                         Value& yardstick) {
  constexpr std::size_t most_meters = 8;
  if (!is_long(result.time)) return;
  std::vector<double> costs(result.statement.months.size());
  for (const StatementLine& line : result.statement.lines) {
    for (std::size_t m = 0; m < line.cost.size(); ++m) costs[m] += line.cost[m];
  }
  yardstick.set("cost_by_month", with_share_added(yardstick["cost_by_month"], costs, weight));
  Value peaks = Value::map();
  for (const DeviceEntry& device : system.devices) {
    if (device.type->role != DeviceRole::meter || peaks.size() == most_meters) continue;
    const auto& power = result.power[system.terminal_name(device.first_terminal)];
    peaks.add(device.name, with_share_added(yardstick["peak_by_month"][device.name],
                                            highest_purchases(power, result.time), weight));
  }
  yardstick.set("peak_by_month", std::move(peaks));
}

void add_saving_against_rest(const System& system, OptimiserSettings settings, Result& result) {
  if (!result.usable() || !is_long(result.time) || system.sizes.has_decisions()) return;
  const std::vector<DeviceTraits> traits = find_traits(system, 0);
  if (std::ranges::none_of(traits, &DeviceTraits::is_scheduled)) return;
  settings.settle_ties = false;
  settings.progress = nullptr;
  Value yardstick{{"status", "optimal"}};
  const std::vector<Site> no_sites;
  double cost = 0;
  const std::vector<double>& probabilities = system.scenarios.probabilities;
  for (int s = 0; s < std::max<int>(1, std::ssize(result.scenarios)); ++s) {
    const Inputs inputs = system.columns.inputs(s);
    const Future future{&inputs};
    BaselinePlanner baseline(system, traits, no_sites, settings);
    const Solution& solution = baseline.uncontrolled(
        {.end = system.periods, .futures = std::span(&future, 1), .labels = false});
    if (!solution.usable()) {
      result.warnings.emplace_back(
          "the report has no saving, as no plan of the site at rest was found in time");
      return;
    }
    if (solution.outcome != Outcome::optimal) yardstick.set("status", "feasible");
    Schedule schedule;
    baseline.planner().read(0, schedule);
    Result at_rest;
    fill_result(system, schedule, inputs, at_rest);
    const double weight = result.scenarios.empty() ? 1 : probabilities[s];
    cost += weight * at_rest.cost;
    add_monthly_figures(system, at_rest, weight, yardstick);
  }
  yardstick.add("cost", tidy(cost));
  result.details.set("yardsticks", {{"uncontrolled", std::move(yardstick)}});
  const double saving = tidy(zero_if_cancelled(cost - result.cost, 100 * std::abs(cost)));
  result.details.set("saving", {{"amount", saving}, {"against", "uncontrolled"}});
}

}  // namespace netwatt
