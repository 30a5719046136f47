#pragma once

#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "support/random_network.hpp"

namespace netwatt::test {

/// A random network with quadratic costs and losses, planned for the worst case or by CVaR over two
/// to nine scenarios of its loads, renewables and prices. Every fourth is in other units.
inline Model random_risk_model(unsigned seed) {
  std::mt19937 engine(seed);
  const auto pick = [&](int count) { return static_cast<int>(engine() % count); };
  const auto unit = [&] { return seed % 4 == 3 ? std::pow(10.0, pick(7) - 3) : 1; };
  Model model = random_network({.seed = seed,
                                .periods = 3 + pick(10),
                                .nets = 1 + pick(3),
                                .devices_per_net = 2 + pick(3),
                                .power_scale = unit(),
                                .money_scale = unit()});
  const int scenarios = 2 + pick(8);
  const int shared = 1 + pick(2);
  const auto fan_out = [&](std::span<const double> series) {
    Value futures;
    for (int s = 0; s < scenarios; ++s) {
      std::vector<double> values(series.begin(), series.end());
      for (std::size_t t = shared; t < values.size(); ++t) values[t] *= 1 + pick(100) / 100.0;
      futures.set("s" + std::to_string(s), values);
    }
    return Value{{"scenarios", futures}};
  };
  const Value devices = model.document()["devices"];
  for (const auto& [name, device] : devices.entries()) {
    for (const char* key : {"power", "available", "buy_price"}) {
      if (device[key].is_null() || device["type"].text() == "shiftable_load") continue;
      model.set("devices." + name + "." + key, fan_out(device[key].numbers()));
    }
  }

  Value probabilities;
  for (int s = 0; s < scenarios; ++s) probabilities.set("s" + std::to_string(s), 1.0 / scenarios);
  const Value cvar = {{"cvar", 0.1 * (1 + pick(6))}, {"weight", pick(2) == 0 ? 1 : 0.5}};
  model.set("scenarios", {{"probabilities", probabilities},
                          {"shared_periods", shared},
                          {"risk", pick(3) == 0 ? Value("worst_case") : cvar}});
  return model;
}

}  // namespace netwatt::test
