#include <algorithm>
#include <cmath>

#include "decisions/support.hpp"

namespace netwatt {
namespace {

Model sunny_home(Dice& dice, int periods) {
  std::vector<double> sun = dice.reals(periods, -4, 6);
  for (double& power : sun) power = std::max(0.0, power);
  Model model;
  model.set("time.periods", periods);
  model.add("house", "fixed_load", {{"net", "home"}, {"power", dice.reals(periods, 0.2, 3)}});
  model.add("sun", "renewable", {{"net", "home"}, {"available", sun}});
  model.add("grid", "grid_tie",
            {{"net", "home"}, {"buy_price", dice.reals(periods, 0.1, 0.5)}, {"sell_price", 0.08}});
  model.add("battery", "storage",
            {{"net", "home"},
             {"energy_max", 5},
             {"energy_init", dice.real(0, 5)},
             {"charge_max", 3},
             {"discharge_max", 3},
             {"charge_efficiency", 0.9},
             {"final_value", 0.1}});
  return model;
}

/// The best of the convex models in which each period has one of two limits at zero.
double cost_over_all_closures(Model model, int periods, const char* one, const char* other) {
  double best = unlimited;
  for (int closed = 0; closed < 1 << periods; ++closed) {
    std::vector<double> of_one(periods, 3);
    std::vector<double> of_other(periods, 100);
    for (int t = 0; t < periods; ++t) ((closed >> t & 1) == 1 ? of_one : of_other)[t] = 0;
    const Result result = solve(model.set(one, of_one).set(other, of_other));
    if (result.usable()) best = std::min(best, result.cost);
  }
  return best;
}

TEST(Equipment, RulesAboutTheMeterAgreeWithEnumeration) {
  constexpr int periods = 5;
  for (unsigned seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Model model = sunny_home(dice, periods);
    model.add("car", "deferrable_load", {{"net", "home"}, {"energy", 4}, {"power_max", 2}});
    model.set("devices.grid.sell_price", dice.reals(periods, 0, 0.4));
    model.set("devices.grid.buy_max", 100).set("devices.grid.sell_max", 100);
    const bool is_charging = seed % 2 == 0;
    const double best =
        is_charging ? cost_over_all_closures(model, periods, "devices.battery.charge_max",
                                             "devices.grid.buy_max")
                    : cost_over_all_closures(model, periods, "devices.battery.discharge_max",
                                             "devices.grid.sell_max");
    model.set(
        is_charging ? "devices.battery.charge_from_grid" : "devices.battery.discharge_to_grid",
        false);
    const Result result = solve(model);
    ASSERT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.cost, best, 1e-5);
    EXPECT_NEAR(cost_period_by_period(model, 2), best, 1e-5);
  }
}

TEST(Equipment, ALeastPowerAgreesWithEnumeration) {
  constexpr int periods = 5;
  for (unsigned seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Model model = sunny_home(dice, periods);
    model.add("car", "deferrable_load", {{"net", "home"}, {"energy", dice.real(5, 9)}});
    double best = unlimited;
    for (int running = 0; running < 1 << periods; ++running) {
      std::vector<double> least(periods);
      std::vector<double> most(periods);
      for (int t = 0; t < periods; ++t) {
        least[t] = 2.5 * (running >> t & 1);
        most[t] = 4 * (running >> t & 1);
      }
      Model fixed = model;
      fixed.set("limits.on",
                {{"consumed", {{"car", 1}}}, {"power_min", least}, {"power_max", most}});
      if (const Result result = solve(fixed); result.usable()) best = std::min(best, result.cost);
    }
    model.set("devices.car.power_min", 2.5).set("devices.car.power_max", 4);
    EXPECT_NEAR(solve(model).cost, best, 1e-5);
    EXPECT_NEAR(cost_period_by_period(model, 2), best, 1e-5);
  }
}

// The relaxed plan gives each day 2, 2 and 1 kW, so every day needs a decision.
TEST(Equipment, ALongHorizonGetsAWholePlanNearTheBest) {
  constexpr int days = 30;
  Dice dice(1);
  const std::vector<double> prices = dice.reals(24 * days, 1, 2);
  Model model = model_of(R"(
    time: {start: 2026-01-01, step: 1h, periods: 720}
    devices:
      pump: {type: deferrable_load, net: a, energy: 5, start: "00:00", power_min: 1.5, power_max: 2}
      grid: {type: grid_tie, net: a, sell_max: 0})");
  model.set("devices.grid.buy_price", prices);
  // The 5 kWh go as 2, 1.5 and 1.5 into the three cheapest hours.
  double best = 0;
  for (auto day = prices.begin(); day != prices.end(); day += 24) {
    std::vector<double> sorted(day, day + 24);
    std::ranges::sort(sorted);
    best += 2 * sorted[0] + 1.5 * (sorted[1] + sorted[2]);
  }
  SolveOptions options;
  options.run.gap = 0.01;
  const Result result = solve(model, options);
  ASSERT_TRUE(result.usable());
  EXPECT_GE(result.cost, best - 1e-6);
  EXPECT_LE(result.cost, 1.002 * best);
  for (const double power : result.power["pump"]) {
    EXPECT_TRUE(power == 0 || power >= 1.5 - 1e-9) << power;
  }
}

// The relaxed peak is 1 kW, which no whole plan can keep.
TEST(Equipment, AWindowOfALongHorizonMayRaiseThePeak) {
  const Model model = model_of(R"(
    time: {start: 2026-01-01, step: 1h, periods: 720}
    devices:
      pump: {type: deferrable_load, net: a, energy: 24, start: "00:00", power_min: 2, power_max: 4}
      grid: {type: grid_tie, net: a, buy_price: 1, sell_max: 0, demand_charge: 5})");
  SolveOptions options;
  options.run.gap = 0.01;
  EXPECT_NEAR(solve(model, options).cost, 720 + 5 * 2, 1e-4);
}

}  // namespace
}  // namespace netwatt
