#pragma once

#include <random>
#include <string>
#include <vector>

#include "netwatt/model.hpp"

namespace netwatt::test {

struct NetworkOptions {
  unsigned seed = 1;
  int periods = 6;
  int nets = 3;
  int devices_per_net = 4;
  /// The same network in other units: every power and energy, and all money, times these.
  double power_scale = 1;
  double money_scale = 1;
  /// The same network with each period cut into this many.
  int substeps = 1;
  /// Leaves out what a finer step changes: ramps, change costs, leakage, heat and holding costs.
  bool step_invariant = false;
  bool quadratic_losses = true;
  bool uneven_steps = false;
};

/// Seeded random models of every convex device. They are feasible and bounded, and no price is
/// negative: each net has a dear generator and a dissipator. All series are lists.
class RandomNetwork {
 public:
  explicit RandomNetwork(const NetworkOptions& options)
      : options_(options),
        engine_(options.seed),
        kw_(options.power_scale),
        price_(options.money_scale / options.power_scale) {
    std::vector<Value> steps;
    for (int t = 0; t < options.periods; ++t) {
      const int minutes = (options.uneven_steps ? 30 * (1 + pick(4)) : 60) / options.substeps;
      steps.insert(steps.end(), options.substeps, std::to_string(minutes) + "min");
    }
    model_.set("time", {{"start", "2026-01-31 20:00"},
                        {"step", options.uneven_steps ? Value::list(steps) : steps.front()},
                        {"periods", options.periods * options.substeps}});
    for (int n = 0; n < options.nets; ++n) {
      net_ = "net" + std::to_string(n);
      add("generator", {{"power_max", 200 * kw_}, {"cost_linear", draw(20, 30) * price_}});
      add("dissipator", {{"power_max", 200 * kw_}});
      add("fixed_load", {{"power", series(1, 8, kw_)}});
      for (int d = 0; d < options.devices_per_net; ++d) add_of_kind(pick(kinds));
      if (n > 0) add_link("net" + std::to_string(pick(n)));
      if (n > 1) add_link("net" + std::to_string(pick(n)));
    }
    if (chance()) add_limit();
  }

  const Model& model() const { return model_; }

 private:
  static constexpr int kinds = 14;

  // The standard fixes the engine's numbers, but not those of its distributions.
  double draw(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() % 1000) / 1000;
  }
  int pick(int count) { return static_cast<int>(engine_() % count); }
  bool chance() { return pick(2) == 0; }
  bool chance_of_dynamics() { return chance() && !options_.step_invariant; }
  bool chance_of_loss() { return pick(3) == 0 && options_.quadratic_losses; }

  Value series(double low, double high, double scale) {
    std::vector<double> values;
    for (int t = 0; t < options_.periods; ++t) {
      values.insert(values.end(), options_.substeps, draw(low, high) * scale);
    }
    return values;
  }

  std::string add(const std::string& type, Value parameters) {
    std::string name = type + std::to_string(count_++);
    if (parameters.find("from") == nullptr) parameters.set("net", net_);
    model_.add(name, type, parameters);
    return name;
  }

  void add_of_kind(int kind) {
    const double quadratic = price_ / kw_;
    switch (kind) {
      case 0:
      case 1:
        return add_generator();
      case 2:
      case 3:
        return add_storage();
      case 4:
        add("renewable", {{"available", series(0, 9, kw_)}, {"cost_linear", pick(2) * price_}});
        return;
      case 5:
        add("fixed_generator", {{"power", series(0, 4, kw_)}});
        return;
      case 6:
        add("elastic_load", {{"power_max", 6 * kw_},
                             {"value_linear", series(2, 15, price_)},
                             {"value_quadratic", draw(0, 1) * quadratic}});
        return;
      case 7:
        return add_curtailable_load();
      case 8:
        add("deferrable_load", {{"energy", draw(0, 2) * kw_},
                                {"power_max", 5 * kw_},
                                {"start", pick(options_.periods) * options_.substeps}});
        return;
      case 9:
        add("shiftable_load", {{"power", series(0, 3, kw_)},
                               {"power_max", 4 * kw_},
                               {"advance", std::to_string(pick(3)) + "h"},
                               {"delay", std::to_string(pick(3)) + "h"}});
        return;
      case 10:
        return options_.step_invariant ? add_storage() : add_thermal_load();
      case 11:
        return add_grid_tie();
      case 12:
        return add_cascade();
      default:
        return add_feeder();
    }
  }

  void add_generator() {
    Value p{{"power_max", series(4, 9, kw_)}, {"cost_linear", series(1, 9, price_)}};
    if (chance()) p.set("cost_quadratic", draw(0, 1) * price_ / kw_);
    if (chance()) p.set("cost_fixed", options_.money_scale);
    if (chance()) {
      const double money = options_.money_scale;
      p.set("cost_curve", {{0, 0}, {2 * kw_, money}, {5 * kw_, draw(3, 9) * money}});
    }
    if (chance())
      p.set("ranges", Value::list({{{"above", 3 * kw_}, {"cost", draw(0, 4) * price_}}}));
    if (chance_of_dynamics()) {
      p.set("ramp_up", draw(1, 3) * kw_);
      p.set("ramp_down", draw(1, 3) * kw_);
      if (chance()) p.set("power_init", 2 * kw_);
    }
    if (chance_of_dynamics()) p.set("change_cost", draw(0, 2) * price_);
    if (chance_of_dynamics()) p.set("change_cost_quadratic", draw(0, 1) * price_ / kw_);
    add("generator", p);
  }

  void add_storage() {
    Value p{{"energy_max", draw(4, 10) * kw_},
            {"energy_init", draw(1, 4) * kw_},
            {"charge_max", series(2, 4, kw_)},
            {"discharge_max", draw(1, 4) * kw_}};
    if (chance()) {
      p.set("charge_efficiency", draw(0.8, 1));
      p.set("discharge_efficiency", draw(0.8, 1));
      p.set("switching", chance() ? "never" : "within_period");
    }
    if (chance_of_loss()) p.set("loss_quadratic", draw(0.01, 0.05) / kw_);
    if (chance()) p.set("cycle_cost", draw(0, 0.5) * price_);
    if (chance()) p.set("usage_cost_quadratic", draw(0, 0.3) * price_ / kw_);
    const char* exchange = chance() ? "inflow" : "drain";
    if (chance()) p.set(exchange, series(0, 0.5, kw_));
    if (chance_of_dynamics()) p.set("leakage", draw(0, 0.1));
    if (chance_of_dynamics()) p.set("holding_cost", draw(0, 0.5) * price_);
    if (chance()) {
      p.set("energy_final", "initial");
    } else if (chance()) {
      p.set("final_value", draw(1, 8) * price_);
    }
    add("storage", p);
  }

  void add_curtailable_load() {
    Value p{{"power", series(1, 5, kw_)}, {"power_min", draw(0, 1) * kw_}};
    if (chance()) {
      p.set("shed_cost", series(3, 25, price_));
    } else {
      p.set("shed_levels", Value::list({{{"share", 0.3}, {"cost", draw(2, 8) * price_}},
                                        {{"share", 0.7}, {"cost", draw(8, 25) * price_}}}));
    }
    add("curtailable_load", p);
  }

  void add_thermal_load() {
    const bool heats = chance();
    Value p{{"mode", heats ? "heating" : "cooling"},
            {"cop", series(2, 4, 1)},
            {"power_max", 6 * kw_},
            {"conductance", 0.3 * kw_},
            {"heat_capacity", draw(2, 5) * kw_},
            {"ambient", heats ? series(-5, 10, 1) : series(25, 35, 1)},
            {"temperature_init", 21},
            {"temperature_min", 20},
            {"temperature_max", 23}};
    if (chance()) p.set("comfort_cost", draw(0.5, 5) * options_.money_scale);
    add("thermal_load", p);
  }

  void add_grid_tie() {
    Value p{{"buy_price", series(4, 12, price_)},
            {"sell_price", series(0, 4, price_)},
            {"buy_max", draw(3, 9) * kw_},
            {"sell_max", pick(4) * kw_}};
    if (chance()) {
      p.set("demand_charge", draw(1, 9) * price_);
      p.set("peak_init", pick(3) * kw_);
      p.set("billing", chance() ? "horizon" : chance() ? "day" : "month");
    }
    add("grid_tie", p);
  }

  void add_cascade() {
    const auto plant = [&]() -> Value {
      return {{"volume_max", 9 * kw_},
              {"volume_init", draw(2, 9) * kw_},
              {"volume_final_min", pick(3) * kw_},
              {"turbine_max", 4 * kw_},
              {"inflow", series(0, 2, kw_)},
              {"final_value", pick(3) * price_},
              {"spill_cost", pick(2) * 0.1 * price_}};
    };
    Value lower = plant();
    lower.set("productivity", draw(0.5, 1));
    Value upper = plant();
    upper.set("curve", {{0, 0}, {2 * kw_, 2 * kw_}, {4 * kw_, 3 * kw_}});
    upper.set("downstream", add("reservoir", lower));
    add("reservoir", upper);
  }

  void add_feeder() {
    const double quadratic = price_ / kw_;
    Value p{{"import_min", -5 * kw_},
            {"import_max", 9 * kw_},
            {"flatten", draw(0.5, 2) * quadratic},
            {"target", series(-2, 2, kw_)}};
    if (chance_of_dynamics()) p.set("smooth", draw(0, 1) * quadratic);
    if (chance()) p.set("tube", {{"low", -kw_}, {"high", 2 * kw_}, {"cost", quadratic}});
    if (chance()) p.set("peak_to_peak", draw(0, 5) * price_);
    add("feeder", p);
  }

  void add_link(const std::string& other) {
    Value p{{"from", net_}, {"to", other}, {"power_max", draw(1, 6) * kw_}};
    if (pick(4) == 0) {
      p.set("efficiency", draw(0.8, 1));
      if (chance()) {
        p.set("reverse_max", 3 * kw_);
        p.set("reverse_efficiency", 0.9);
      }
      add("converter", p);
      return;
    }
    if (chance()) p.set("reactance", draw(0.05, 0.5) / kw_);
    if (chance_of_loss()) p.set("loss_quadratic", draw(0.005, 0.03) / kw_);
    if (pick(4) == 0) p.set("cost_quadratic", draw(0, 0.3) * price_ / kw_);
    if (chance()) p.set("cost_linear", draw(0, 1) * price_);
    add("line", p);
  }

  void add_limit() {
    const std::string capped = add("generator", {{"power_max", 5 * kw_}, {"cost_linear", price_}});
    model_.set("limits.cap", {{"produced", {{capped, 0.8}}}, {"max", draw(2, 9) * kw_}});
  }

  NetworkOptions options_;
  std::mt19937 engine_;
  double kw_;
  double price_;
  Model model_;
  std::string net_;
  int count_ = 0;
};

inline Model random_network(const NetworkOptions& options) {
  return RandomNetwork(options).model();
}

}  // namespace netwatt::test
