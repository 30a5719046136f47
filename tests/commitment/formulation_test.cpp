// The tight formulation must cut off no plan: its optimum is that of the plain rules.

#include "decisions/support.hpp"
#include "io/import/pglib_uc.hpp"
#include "solver/highs/highs.hpp"

namespace netwatt {
namespace {

constexpr int hours = 8;

// Adds a random unit to `plain`, with one binary for each hour, and returns it as in PGLib-UC.
Value add_unit(Dice& dice, Program& plain, std::vector<Expression>& supply,
               std::vector<Expression>& reserves) {
  const double least = dice.whole(10, 30);
  const double most = least + dice.whole(20, 70);
  const double middle = (least + most) / 2;
  const double up = dice.whole(8, 45);
  const double down = dice.whole(8, 45);
  const double at_start = least + dice.whole(0, 2) * dice.whole(5, 30);
  const double at_stop = least + dice.whole(0, 2) * dice.whole(5, 30);
  const int min_up = dice.whole(1, 5);
  const int min_down = dice.whole(1, 2);
  const int was_on = dice.whole(0, 1);
  const int lasted = dice.whole(1, 4);
  const double initial = was_on * dice.real(least, middle);
  const int must_run = was_on * (dice.whole(0, 7) == 0 ? 1 : 0);
  const double idle = dice.whole(200, 600);
  const double slope = dice.whole(10, 30);
  const std::array lags{min_down, min_down + 1, min_down + 3};
  const std::array starts{dice.real(0, 100), dice.real(100, 300), dice.real(300, 900)};

  std::vector<Expression> decided;
  const auto on = [&](int t) -> Expression {
    return t >= 0 ? decided[t] : Expression(-t <= lasted ? was_on : 1 - was_on);
  };
  const auto at_most = [&](const Expression& left, const Expression& right) {
    plain.add_row(-unlimited, left - right, 0);
  };
  Expression above_before = was_on * (initial - least);
  Expression raised_before = initial;
  for (int t = 0; t < hours; ++t) {
    plain.integers.push_back(plain.add_variable(must_run, 1, idle));
    decided.emplace_back(Variable{plain.integers.back()});
    const Expression above = Variable{plain.add_variable(0, middle - least, slope)} +
                             Variable{plain.add_variable(0, most - middle, slope + 8)};
    const Variable reserve{plain.add_variable(0, unlimited)};
    const Expression raised = least * on(t) + above + reserve;
    at_most(raised, most * on(t));
    at_most(raised, at_start + most * on(t - 1));
    at_most(raised_before, at_stop + most * on(t));
    at_most(above + reserve - above_before, up);
    at_most(above_before - above, down);
    for (int k = 1; k < min_up; ++k) at_most(on(t - k) - on(t - k - 1), on(t));
    for (int k = 1; k < min_down; ++k) at_most(on(t - k - 1) - on(t - k), 1 - on(t));
    const Variable start_cost{plain.add_variable(0, unlimited, 1)};
    for (std::size_t step = 0; step < lags.size(); ++step) {
      Expression is_that_cold = on(t);
      for (int k = 1; k <= lags[step]; ++k) is_that_cold -= on(t - k);
      at_most(starts[step] * is_that_cold, start_cost);
    }
    supply[t] += least * on(t) + above;
    reserves[t] += reserve;
    above_before = above;
    raised_before = raised;
  }

  std::vector<Value> startup;
  for (std::size_t k = 0; k < lags.size(); ++k) {
    startup.push_back({{"lag", lags[k]}, {"cost", starts[k]}});
  }
  std::vector<Value> production;
  for (const double output : {least, middle, most}) {
    const double cost = idle + slope * (output - least) + 8 * std::max(0.0, output - middle);
    production.push_back({{"mw", output}, {"cost", cost}});
  }
  return {{"must_run", must_run},
          {"power_output_minimum", least},
          {"power_output_maximum", most},
          {"ramp_up_limit", up},
          {"ramp_down_limit", down},
          {"ramp_startup_limit", at_start},
          {"ramp_shutdown_limit", at_stop},
          {"time_up_minimum", min_up},
          {"time_down_minimum", min_down},
          {"power_output_t0", initial},
          {"unit_on_t0", was_on},
          {"time_up_t0", was_on * lasted},
          {"time_down_t0", (1 - was_on) * lasted},
          {"startup", Value::list(startup)},
          {"piecewise_production", Value::list(production)}};
}

// Dear imports and a dump keep most instances feasible.
TEST(TightFormulation, HasTheOptimumOfThePlainRules) {
  int feasible = 0;
  for (unsigned seed = 0; seed < 18; ++seed) {
    Dice dice(seed);
    Program plain;
    std::vector<Expression> supply(hours);
    std::vector<Expression> reserves(hours);
    Value units = Value::map();
    for (const char* name : {"a", "b", "c"})
      units.add(name, add_unit(dice, plain, supply, reserves));
    const std::vector<double> demand = dice.reals(hours, 0, 170);
    const std::vector<double> reserve = dice.reals(hours, 0, seed % 4 == 0 ? 0 : 14);
    for (int t = 0; t < hours; ++t) {
      plain.add_row(demand[t], supply[t] + Variable{plain.add_variable(0, unlimited, 90)},
                    unlimited);
      plain.add_row(reserve[t], reserves[t], unlimited);
    }
    Model model = import_pglib_uc({{"time_periods", hours},
                                   {"demand", demand},
                                   {"reserves", reserve},
                                   {"thermal_generators", units}},
                                  "");
    model.add("imports", "generator", {{"net", "bus"}, {"cost_linear", 90}});
    model.add("dump", "dissipator", {{"net", "bus"}});

    const Solution expected = solve_with_highs(plain);
    const Result result = solve(model);
    ASSERT_EQ(result.usable(), expected.usable()) << seed;
    if (!expected.usable()) continue;
    ++feasible;
    const double noise = 1e-5 * expected.objective;
    EXPECT_NEAR(result.cost, expected.objective, noise) << seed;
    if (seed % 3 == 0) {
      EXPECT_NEAR(cost_period_by_period(model, 3), expected.objective, noise) << seed;
    }
  }
  EXPECT_GE(feasible, 12);
}

}  // namespace
}  // namespace netwatt
