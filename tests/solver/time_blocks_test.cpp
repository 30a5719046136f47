// A long horizon cut into blocks, and the projected steps of a large program.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "solver/highs/highs.hpp"
#include "solver/interior_point/path_following.hpp"
#include "solver/programs.hpp"
#include "solver/solve.hpp"

namespace netwatt::test {
namespace {

struct SiteRecipe {
  int periods = 720;
  int stores = 2;
  bool has_peaks = false;   // One for each 200 periods, which no segment's length divides.
  bool has_budget = false;  // A generator with a ramp, and one row over the whole horizon.
  bool has_losses = false;  // A cone in each period.
  double most_bought = 9;
};

// Written device by device, as a model is.
class Site {
 public:
  Site(unsigned seed, const SiteRecipe& recipe)
      : recipe_(recipe), random_(seed), supply_(recipe.periods) {
    for (int store = 0; store < recipe.stores; ++store) add_store();
    if (recipe.has_budget) add_generator();
    add_meter();
    for (int t = 0; t < recipe.periods; ++t) {
      supply_[t] += add(t, 0, std::max(0.0, between(2, 6) * std::sin(t * std::numbers::pi / 12)));
      const double load = between(0.5, 3);
      program.add_row(load, supply_[t], load);
    }
  }

  Solution solved(SolverSettings settings = {}) const {
    settings.periods = periods;
    return solve(program, settings);
  }

  Program program;
  std::vector<int> periods;

 private:
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_()) / std::mt19937::max();
  }
  Variable add(int t, double low, double high, double cost = 0) {
    periods.push_back(t);
    return {program.add_variable(low, high, cost)};
  }

  void add_store() {
    const double capacity = between(2, 10);
    const double rate = between(0.5, 2);
    Expression before = 1;
    for (int t = 0; t < recipe_.periods; ++t) {
      const Variable charge = add(t, 0, rate, 0.005);
      const Variable discharge = add(t, 0, rate);
      const Variable energy = add(t, 0, capacity);
      program.add_row(0, energy - before - 0.9 * charge + 1.1 * discharge, 0);
      supply_[t] += discharge - charge;
      before = energy;
    }
  }

  void add_generator() {
    Expression total;
    Expression before;
    for (int t = 0; t < recipe_.periods; ++t) {
      const Variable output = add(t, 0, 2, 0.1);
      program.add_row(-0.3, output - before, 0.3);
      supply_[t] += output;
      total += output;
      before = output;
    }
    program.add_row(-unlimited, total, 0.1 * recipe_.periods);
  }

  void add_meter() {
    Variable peak;
    for (int t = 0; t < recipe_.periods; ++t) {
      if (recipe_.has_peaks && t % 200 == 0) peak = add(t, 0, unlimited, 5);
      const Variable bought = add(t, 0, recipe_.most_bought, between(0.1, 0.5));
      supply_[t] += bought - add(t, 0, unlimited, -0.05);
      if (recipe_.has_peaks) program.add_row(0, peak - bought, unlimited);
      if (!recipe_.has_losses) continue;
      const Variable loss = add(t, 0, unlimited);
      program.cones.push_back({.x = bought.index, .u = loss.index, .weight = 0.02});
      supply_[t] -= loss;
    }
  }

  SiteRecipe recipe_;
  std::mt19937 random_;
  std::vector<Expression> supply_;
};

// In the program's own order: the rows hold, and the reduced costs are what the duals leave.
void expect_consistent(const Program& program, const Solution& solution) {
  std::vector<double> left = program.cost;
  double worst = 0;
  for (int row = 0; row < program.rows(); ++row) {
    const double activity = program.row_activity(row, solution.x);
    worst = std::max({worst, program.row_lower[row] - activity, activity - program.row_upper[row]});
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      left[program.column[k]] -= program.coefficient[k] * solution.row_dual[row];
    }
  }
  for (int j = 0; j < program.variables(); ++j) {
    worst = std::max(worst, std::abs(left[j] - solution.reduced_cost[j]));
  }
  EXPECT_LT(worst, 1e-7);
}

TEST(TimeBlocks, ReachTheOptimumOfHighsAtEveryWidth) {
  const std::vector<SiteRecipe> recipes = {{},
                                           {.has_peaks = true},
                                           {.periods = 701, .has_budget = true},
                                           {.periods = 240, .stores = 8, .has_peaks = true}};
  for (unsigned r = 0; r < recipes.size(); ++r) {
    const Site site(r, recipes[r]);
    const double optimum = solve_with_highs(site.program).objective;
    for (const int lanes : {8, 4, 1}) {
      SCOPED_TRACE(::testing::Message() << "recipe " << r << ", " << lanes << " lanes");
      const Solution solution = site.solved({.most_lanes = lanes});
      ASSERT_EQ(solution.outcome, Outcome::optimal);
      EXPECT_FALSE(solution.is_exact);
      EXPECT_GE(solution.vector_blocks, 4);
      EXPECT_NEAR(site.program.objective(solution.x), optimum, 1e-8 * (100 + std::abs(optimum)));
      expect_consistent(site.program, solution);
    }
  }
}

TEST(TimeBlocks, TakeConesAlong) {
  const Site site(1, {.has_losses = true});
  const Solution cut = site.solved();
  const Solution whole = site.solved({.back_end = BackEnd::general});
  ASSERT_EQ(cut.outcome, Outcome::optimal);
  EXPECT_GE(cut.vector_blocks, 8);
  EXPECT_EQ(whole.vector_blocks, 0);
  EXPECT_NEAR(site.program.objective(cut.x), whole.objective, 1e-6);
}

TEST(TimeBlocks, GiveTheSameBitsOnAnyNumberOfThreadsAndTakeAStart) {
  const Site site(2, {.periods = 2400, .has_peaks = true});
  const Solution one = site.solved();
  const Solution two = site.solved({.threads = 2});
  ASSERT_EQ(one.outcome, Outcome::optimal);
  EXPECT_EQ(two.x, one.x);
  EXPECT_EQ(two.row_dual, one.row_dual);
  const Solution warm = site.solved({.start = &one});
  EXPECT_EQ(warm.vector_blocks, one.vector_blocks);
  EXPECT_NEAR(warm.objective, one.objective, 1e-6);
  EXPECT_LT(warm.iterations, one.iterations);
}

TEST(TimeBlocks, ProveThatThereIsNoPlan) {
  EXPECT_EQ(Site(3, {.most_bought = 0.01}).solved().outcome, Outcome::infeasible);
}

TEST(TimeBlocks, LeaveManyStoresOverAShortHorizonAlone) {
  const Solution solution = Site(4, {.periods = 24, .stores = 100}).solved();
  EXPECT_EQ(solution.outcome, Outcome::optimal);
  EXPECT_EQ(solution.vector_blocks, 0);
}

TEST(ProjectedSteps, ReachKnownOptimaInFewerIterations) {
  const auto follow = [](const Program& program, const solver::PathSettings& path) {
    Solution solution;
    solver::PathFollower().solve(program, {}, path, nullptr, solution);
    return solution;
  };
  for (int seed = 0; seed < 6; ++seed) {
    const KnownProgram known = random_program(seed, {.blocks = 150, .decades = 1.0 * seed});
    const Solution solution = follow(known.program, solver::projected);
    EXPECT_EQ(solution.outcome, Outcome::optimal) << seed;
    EXPECT_NEAR(solution.objective, known.objective, 1e-7 * known.turnover) << seed;
  }
  const Site site(5, {.periods = 2400});
  const Solution projected = follow(site.program, solver::projected);
  EXPECT_EQ(projected.outcome, Outcome::optimal);
  EXPECT_LT(projected.iterations, follow(site.program, solver::bold).iterations);
}

}  // namespace
}  // namespace netwatt::test
