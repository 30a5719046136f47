#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "analysis/schedule.hpp"
#include "netwatt/files.hpp"
#include "netwatt/solve.hpp"
#include "planning/optimiser.hpp"

namespace netwatt {

inline Model model_of(std::string_view yaml) { return Model(parse_yaml(yaml, "test.yaml")); }

inline auto all_near(const std::vector<double>& values) {
  return testing::Pointwise(testing::DoubleNear(1e-5), values);
}

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  int whole(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool flip() { return whole(0, 1) == 1; }
  double real(double low, double high) { return low + (high - low) * whole(0, 1000) / 1000; }
  std::vector<double> reals(int count, double low, double high) {
    std::vector<double> values(count);
    for (double& value : values) value = real(low, high);
    return values;
  }

 private:
  std::mt19937 engine_;
};

inline std::string minutes(int count) { return std::to_string(count) + "min"; }

inline Value steps_of(const std::vector<int>& lengths) {
  std::vector<Value> steps;
  for (const int length : lengths) steps.emplace_back(minutes(length));
  return {{"step", Value::list(steps)}};
}

/// Plans with a window for each period, joined by states that are variables. Then plans again from
/// period `split`, from the states that were reached, as numbers. Returns the cost of both
/// together.
inline double cost_period_by_period(const Model& model, int split) {
  System system = read_system(model);
  load_inputs(system);
  const Inputs inputs = system.columns.inputs(0);
  Assembly assembly(system);
  Solution solution;
  const auto solve_plan = [&](const PlanSpec& plan) {
    assembly.write(plan);
    Overlay held(assembly);
    Optimiser().solve(assembly, held, {}, solution);
    return solution.usable();
  };

  PlanSpec chain{.end = system.periods};
  for (int t = 0; t < system.periods; ++t) chain.windows.push_back({t, t + 1, &inputs, 1, t - 1});
  if (!solve_plan(chain)) return unlimited;
  Schedule head;
  head.reset(system, 0, split);
  for (int t = 0; t < split; ++t) head.read(assembly, t, solution);
  States states;
  read_states(assembly, split - 1, solution.x, states);

  const PlanSpec tail{split, system.periods, {{split, system.periods, &inputs}}, &states};
  return solve_plan(tail) ? head.cost() + solution.objective : unlimited;
}

}  // namespace netwatt
