#pragma once

#include <cmath>
#include <random>
#include <vector>

#include "netwatt/control.hpp"

namespace netwatt::test {

inline constexpr int history_hours = 5 * 24;
inline constexpr int run_hours = 30;

/// Hourly measurements from 1970-01-01 on. From `changed_from` hours into the run, they are others.
inline Table home_data(int rows = history_hours + run_hours, int changed_from = run_hours) {
  std::mt19937 engine(3);
  const auto noise = [&] { return static_cast<double>(engine() % 1000) / 1000; };
  Table table{.time_is_local = true, .columns = {{"load"}, {"sun"}, {"room"}, {"plug"}}};
  for (int t = 0; t < rows; ++t) {
    const double change = t >= history_hours + changed_from ? 1.7 : 1;
    table.time.push_back(Seconds{3600} * t);
    table.columns[0].values.push_back(change * (0.3 + noise() + (t % 24 > 17 ? 1.5 : 0)));
    table.columns[1].values.push_back(change * 5 * noise() *
                                      std::max(0.0, std::sin((t % 24 - 6) / 3.9)));
    table.columns[2].values.push_back(change * (3 + noise()));
    table.columns[3].values.push_back(change * (1.5 + noise()));
  }
  return table;
}

/// A home in which every kind of memory matters, and every column is forecast by `entry`.
inline Model forecast_home(const Value& entry, const Value& control, Table data = home_data()) {
  Model model;
  model.add_table("meter", std::move(data));
  model.set("time", {{"start", "1970-01-06 00:00"}, {"step", "1h"}, {"periods", run_hours}});
  model.add("house", "fixed_load", {{"net", "home"}, {"power", "meter.load"}});
  model.add("solar", "renewable", {{"net", "home"}, {"available", "meter.sun"}});
  model.add("battery", "storage",
            {{"net", "home"},
             {"energy_max", "meter.room"},
             {"energy_init", 1},
             {"charge_max", 2},
             {"discharge_max", 3},
             {"charge_efficiency", 0.9},
             {"usage_cost_quadratic", 0.002}});
  model.add("car", "deferrable_load",
            {{"net", "home"},
             {"energy", 7},
             {"power_max", "meter.plug"},
             {"start", "09:00"},
             {"end", "21:00"}});
  model.add("engine", "generator",
            {{"net", "home"},
             {"cost_linear", 0.25},
             {"cost_quadratic", 0.05},
             {"ramp_up", 0.3},
             {"power_init", 0}});
  model.add("grid", "grid_tie",
            {{"net", "home"},
             {"buy_price", {{"daily", {{"00:00", 0.2}, {"07:00", 0.31}, {"17:00", 0.45}}}}},
             {"sell_price", 0.05},
             {"demand_charge", 0.1},
             {"billing", "day"}});
  model.set("forecasts", {{"meter.*", entry}});
  model.set("control", control);
  return model;
}

}  // namespace netwatt::test
