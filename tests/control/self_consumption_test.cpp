// The rule and the intents, against plain loops that know nothing of programs.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "control/models.hpp"

namespace netwatt {
namespace {

using testing::Contains;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

struct Battery {
  double capacity;
  double rate;
  double efficiency;
  double energy = 0;

  Value parameters() const {
    return {{"net", "home"},
            {"energy_max", capacity},
            {"energy_init", energy},
            {"charge_max", rate},
            {"discharge_max", rate},
            {"charge_efficiency", efficiency},
            {"discharge_efficiency", efficiency}};
  }
  // Returns the power that it could take.
  double take(double power, double hours) {
    power = std::clamp(power, -std::min(rate, energy * efficiency / hours),
                       std::min(rate, (capacity - energy) / efficiency / hours));
    energy += hours * (power > 0 ? power * efficiency : power / efficiency);
    return power;
  }
};

constexpr int days_of_history = 9;
constexpr int days_of_run = 3;

double bill(double surplus, int hour_of_day) {
  const double price = hour_of_day < 6 ? 0.15 : hour_of_day < 17 ? 0.3 : 0.45;
  return -surplus * (surplus > 0 ? 0.05 : price);
}

// Cloudy and sunny days from 1970-01-01 on, with `per_hour` rows an hour.
Table weather_and_habits(int per_hour, int hours = (days_of_history + days_of_run) * 24) {
  std::mt19937 engine(5);
  const auto noise = [&] { return static_cast<double>(engine() % 1000) / 1000; };
  Table table{.time_is_local = true, .columns = {{"load"}, {"sun"}}};
  double clearness = 0;
  for (int row = 0; row < hours * per_hour; ++row) {
    const int hour = row / per_hour % 24;
    if (row % (24 * per_hour) == 0) clearness = noise();
    table.time.push_back(Seconds{3600} / per_hour * row);
    table.columns[0].values.push_back(0.2 + 1.5 * noise() + (hour > 17 ? 1 : 0));
    table.columns[1].values.push_back(6 * clearness * (0.5 + noise()) *
                                      std::max(0.0, std::sin((hour - 6) / 3.9)));
  }
  return table;
}

Model solar_home(Table data, const Battery& battery, int per_hour = 1) {
  Model model;
  model.add_table("meter", std::move(data));
  model.set("time", {{"start", "1970-01-10 00:00"},
                     {"step", std::to_string(60 / per_hour) + "min"},
                     {"periods", days_of_run * 24 * per_hour}});
  model.add("house", "fixed_load", {{"net", "home"}, {"power", "meter.load"}});
  model.add("solar", "renewable", {{"net", "home"}, {"available", "meter.sun"}});
  model.add("battery", "storage", battery.parameters());
  model.add("grid", "grid_tie",
            {{"net", "home"},
             {"buy_price", {{"daily", {{"00:00", 0.15}, {"06:00", 0.3}, {"17:00", 0.45}}}}},
             {"sell_price", 0.05}});
  return model.set("forecasts", {{"meter.*", "auto"}});
}

double surplus_in(const Table& data, int row) {
  return data.columns[1].values[row] - data.columns[0].values[row];
}

TEST(SelfConsumption, CostsWhatALoopOverTheInvertersDoes) {
  const Table data = weather_and_habits(1);
  for (const bool is_lossy : {false, true}) {
    for (const bool has_more : {false, true}) {
      Battery first{6, 2, is_lossy ? 0.9 : 1, 1};
      Battery second{4, 1.5, is_lossy ? 0.8 : 1, 3};
      Model model = solar_home(data, first).set("forecasts", {}).set("control.execute", "24h");
      model.set("devices.battery.energy_final_min", 5);
      if (has_more) {
        model.add("second", "storage", second.parameters());
        model.add("car", "deferrable_load",
                  {{"net", "home"},
                   {"energy", 5},
                   {"power_max", 2},
                   {"start", "10:00"},
                   {"end", "20:00"}});
      }
      double cost = 0;
      for (int t = 0; t < days_of_run * 24; ++t) {
        double surplus = surplus_in(data, days_of_history * 24 + t);
        if (has_more && t % 24 >= 10) surplus -= std::clamp(5.0 - 2 * (t % 24 - 10), 0.0, 2.0);
        surplus -= first.take(surplus, 1);
        if (has_more) surplus -= second.take(surplus, 1);
        cost += bill(surplus, t % 24);
      }
      EXPECT_NEAR(simulate(model).details["yardsticks"]["self_consumption"].number(), cost, 1e-4)
          << is_lossy << has_more;
    }
  }
}

// An inverter that knows only the intents of a live controller, which sees the hours that have
// passed, pays what the simulation on quarter hours says.
TEST(Intents, AreWhatASimulationOnFinerDataCarriesOut) {
  constexpr int per_hour = 4;
  const Table data = weather_and_habits(per_hour);
  Battery battery{8, 3, 0.95, 2};
  const Battery at_start = battery;
  const auto home_after = [&](int hours) {
    return solar_home(weather_and_habits(per_hour, hours), at_start, per_hour)
        .set("control.step", "1h");
  };
  const Result whole = simulate(home_after((days_of_history + days_of_run) * 24));

  Value state;
  std::vector<double> powers;
  std::map<std::string, int> seen;
  double cost = 0;
  for (int hour = 0; hour < days_of_run * 24; ++hour) {
    const int hours_past = days_of_history * 24 + hour;
    const StepResult now = step(home_after(hours_past), state,
                                {.at = hour, .measured = {{"battery.energy", battery.energy}}});
    state = now.state;
    const Value& intent = now.plan.details["intents"]["battery"];
    ++seen[intent["intent"].text()];
    const double low = intent["power_min"].is_null() ? -1e9 : intent["power_min"].number();
    const double high = intent["power_max"].is_null() ? 1e9 : intent["power_max"].number();
    for (int row = hours_past * per_hour; row < (hours_past + 1) * per_hour; ++row) {
      const double surplus = surplus_in(data, row);
      powers.push_back(battery.take(std::clamp(surplus, low, high), 1.0 / per_hour));
      cost += bill(surplus - powers.back(), hour % 24) / per_hour;
    }
  }
  EXPECT_THAT(whole.power["battery"], Pointwise(DoubleNear(1e-4), powers));
  EXPECT_NEAR(whole.cost, cost, 1e-4);
  EXPECT_EQ(whole.details["control"]["plans"].number(), days_of_run * 24);
  for (const char* name : {"self_consume", "charge_at_least", "hold"})
    EXPECT_GT(seen[name], 0) << name;
}

TEST(Intents, FollowingKeepsUpWithTheRuleWhereHoldingLoses) {
  Model model = solar_home(weather_and_habits(4), {8, 3, 0.95}, 4).set("control.step", "1h");
  model.set("devices.grid.buy_price", 0.3);  // At one price, the rule is the best there is.
  const Result following = simulate(model.set("control.execute", "3h"));
  const Result holding = simulate(model.set("control.between_plans", "hold"));
  const double rule = following.details["yardsticks"]["self_consumption"].number();
  EXPECT_LT(following.cost, 1.01 * rule);
  EXPECT_GT(holding.cost, rule);
  EXPECT_THAT(holding.warnings, Contains(HasSubstr("Try control.between_plans: follow")));
  EXPECT_NEAR(holding.details["saving"]["amount"].number(), rule - holding.cost, 1e-9);
}

TEST(Controller, KeepsTheCostsSoFarOfItselfAndOfTheRule) {
  constexpr int steps = 40;
  const Table data = weather_and_habits(1);
  Battery by_rule{8, 3, 0.95, 2};
  for (const char* execute : {"1h", "3h"}) {
    const Model model = solar_home(data, {8, 3, 0.95, 2}).set("control.execute", execute);
    const Result whole = simulate(model, {.yardsticks = false});
    Controller controller(model);
    Value so_far;
    for (int t = 0; t <= steps; ++t) {
      if (t % 9 == 4) controller = Controller(model, controller.state());
      if (t % 7 == 2) controller.step({.at = t});
      so_far = controller.step({.at = t}).details["so_far"];
    }
    double own = 0;
    double rule = 0;
    by_rule.energy = 2;
    for (int t = 0; t < steps; ++t) {
      const double surplus = surplus_in(data, days_of_history * 24 + t);
      own += bill(whole.power["grid"][t], t % 24);
      rule += bill(surplus - by_rule.take(surplus, 1), t % 24);
    }
    EXPECT_EQ(so_far["periods"].number(), steps);
    EXPECT_NEAR(so_far["cost"].number(), own, 1e-5);
    EXPECT_NEAR(so_far["self_consumption"].number(), rule, 1e-5);

    // Missed periods count for neither side.
    controller.step({.at = steps + 10});
    const Value later = controller.step({.at = steps + 11}).details["so_far"];
    EXPECT_EQ(later["periods"].number(), steps + (execute[0] == '1' ? 2 : 3));
  }
}

TEST(Auto, WithoutHistorySelfConsumesForADay) {
  const Table data = weather_and_habits(1);
  Battery battery{8, 3, 0.95, 2};
  const Result result = simulate(solar_home(data, battery).set("time.start", "1970-01-01 00:00"));
  for (int t = 0; t < 23; ++t) {
    EXPECT_NEAR(result.power["battery"][t], battery.take(surplus_in(data, t), 1), 1e-6) << t;
  }
  EXPECT_EQ(result.status, Status::optimal);
}

}  // namespace
}  // namespace netwatt
