#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "solver/highs/highs.hpp"
#include "solver/interior_point/path_following.hpp"
#include "solver/programs.hpp"
#include "support/allocations.hpp"

namespace netwatt::test {
namespace {

void add_row(Program& program, double low, std::vector<Term> terms, double high) {
  program.add_row(low, terms, high);
}

/// Two generators of 10 each, at prices 2 and 5, serve `demand`.
Program merit_order(double demand) {
  Program program;
  program.add_variable(0, 10, 2);
  program.add_variable(0, 10, 5);
  add_row(program, demand, {{0, 1}, {1, 1}}, demand);
  return program;
}

/// The optimality conditions of a program without cones whose numbers are near 1.
void expect_kkt(const Program& program, const Solution& solution) {
  const auto expect_complementary = [](double value, double low, double high, double dual) {
    EXPECT_GE(value, low - 1e-7);
    EXPECT_LE(value, high + 1e-7);
    const double slack = dual > 0 ? value - low : high - value;
    // Where the duals are unbounded they may be large, so each factor counts as 1 at most.
    EXPECT_LE(std::min(std::abs(dual), 1.0) * std::min(slack, 1.0), 1e-6);
  };
  std::vector<double> gradient = program.cost;
  for (int row = 0; row < program.rows(); ++row) {
    expect_complementary(program.row_activity(row, solution.x), program.row_lower[row],
                         program.row_upper[row], solution.row_dual[row]);
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      gradient[program.column[k]] -= program.coefficient[k] * solution.row_dual[row];
    }
  }
  for (int j = 0; j < program.variables(); ++j) {
    gradient[j] += 2 * program.quadratic[j] * solution.x[j];
    EXPECT_NEAR(solution.reduced_cost[j], gradient[j], 1e-7);
    expect_complementary(solution.x[j], program.lower[j], program.upper[j], gradient[j]);
  }
}

TEST(InteriorPoint, FindsTheMeritOrderAndItsPrice) {
  const Solution solution = solved(merit_order(14));
  ASSERT_EQ(solution.outcome, Outcome::optimal);
  EXPECT_NEAR(solution.objective, 40, 1e-7);
  EXPECT_NEAR(solution.bound, 40, 1e-7);
  EXPECT_NEAR(solution.x[1], 4, 1e-7);
  EXPECT_NEAR(solution.row_dual[0], 5, 1e-7);
  EXPECT_NEAR(solution.reduced_cost[0], -3, 1e-7);
}

TEST(InteriorPoint, KeepsThePriceModerateWithoutAnInterior) {
  const Solution solution = solved(merit_order(20));
  ASSERT_EQ(solution.outcome, Outcome::optimal);
  EXPECT_NEAR(solution.objective, 70, 1e-6);
  EXPECT_GE(solution.row_dual[0], 5 - 1e-7);
  EXPECT_LE(solution.row_dual[0], 1e4);
}

TEST(InteriorPoint, ResolvesWattsBesideGigawatts) {
  Program program;
  for (const auto& [size, price] : {std::pair(4e10, 2e-5), std::pair(60.0, 3e-4)}) {
    const int cheap = program.add_variable(0, size, price);
    const int dear = program.add_variable(0, size, 2 * price);
    add_row(program, 1.5 * size, {{cheap, 1}, {dear, 1}}, 1.5 * size);
  }
  const Solution solution = solved(program);
  ASSERT_EQ(solution.outcome, Outcome::optimal);
  EXPECT_NEAR(solution.row_dual[0], 4e-5, 1e-11);
  EXPECT_NEAR(solution.row_dual[1], 6e-4, 1e-8);
  EXPECT_NEAR(solution.x[3], 30, 1e-3);
}

TEST(InteriorPoint, SolvesParabolasAndRotatedCones) {
  // u − 4 x with x² ≤ u is least at x = 2; u + 4 v with 3² ≤ u v at u = 6, v = 1.5.
  Program program;
  for (const double cost : {-4, 1, 0, 1, 4}) program.add_variable(-unlimited, unlimited, cost);
  program.lower[2] = program.upper[2] = 3;
  program.cones = {{.x = 0, .u = 1}, {.x = 2, .u = 3, .v = 4}};
  const Solution solution = solved(program);
  ASSERT_EQ(solution.outcome, Outcome::optimal);
  EXPECT_NEAR(solution.objective, 8, 1e-7);
  EXPECT_NEAR(solution.x[0], 2, 1e-6);
  EXPECT_NEAR(solution.x[4], 1.5, 1e-6);
  EXPECT_NEAR(solution.reduced_cost[2], 4, 1e-6);
}

TEST(InteriorPoint, TakesProgramsWithoutRowsVariablesOrBounds) {
  Program program;
  program.constant = 3;
  add_row(program, -1, {}, 1);
  EXPECT_EQ(solved(program).objective, 3);

  Program parabola;
  parabola.add_variable(-unlimited, unlimited, -6);
  parabola.quadratic[0] = 1;
  EXPECT_NEAR(solved(parabola).x[0], 3, 1e-7);
  add_row(parabola, 1, {{0, 1}}, 1);
  EXPECT_NEAR(solved(parabola).row_dual[0], -4, 1e-7);
}

TEST(InteriorPoint, ProvesInfeasibility) {
  EXPECT_EQ(solved(merit_order(20.001)).outcome, Outcome::infeasible);

  Program crossed = merit_order(5);
  crossed.lower[0] = 11;
  EXPECT_EQ(solved(crossed).outcome, Outcome::infeasible);

  Program empty_row = merit_order(5);
  add_row(empty_row, 1, {}, 1);
  EXPECT_EQ(solved(empty_row).outcome, Outcome::infeasible);

  Program cone = merit_order(15);
  cone.cones.push_back({.x = 0, .u = 1});
  EXPECT_EQ(solved(cone).outcome, Outcome::infeasible);

  Program fleet = fleet_program(1, 9, 6, false);
  fleet.lower[1] = fleet.upper[1];
  fleet.upper[0] = 0;
  EXPECT_EQ(solved(fleet).outcome, Outcome::infeasible);
}

TEST(InteriorPoint, GivesTheRayOfAnUnboundedProgramOnlyIfItIsFeasible) {
  Program program = merit_order(5);
  const int buy = program.add_variable(0, unlimited, 1);
  const int sell = program.add_variable(0, unlimited, -2);
  add_row(program, 1, {{buy, 1}, {sell, -1}}, 1);
  const Solution solution = solved(program);
  ASSERT_EQ(solution.outcome, Outcome::unbounded);
  EXPECT_GT(solution.x[buy], 0);
  EXPECT_NEAR(solution.x[sell] / solution.x[buy], 1, 1e-8);
  EXPECT_EQ(solution.x[0], 0);

  program.row_lower[0] = program.row_upper[0] = 30;
  EXPECT_EQ(solved(program).outcome, Outcome::infeasible);
}

TEST(InteriorPoint, GivesUpOnNotANumberAndStopsAtItsDeadline) {
  Program program = merit_order(5);
  RunOptions options;
  options.time_limit = 0;
  EXPECT_EQ(solved(program, {.deadline = Deadline(options)}).outcome, Outcome::stopped);
  program.cost[0] = std::nan("");
  EXPECT_EQ(solved(program).outcome, Outcome::stalled);
}

TEST(InteriorPoint, ReachesKnownOptimaWithEveryBackEndAndWidth) {
  const std::vector<Recipe> recipes = {
      {.quadratic_share = 0},
      {},
      {.cones = 3},
      {.blocks = 11},
      {.blocks = 6, .cones = 1},
      {.quadratic_share = 0, .decades = 8},
      {.outside_variables = 90, .outside_rows = 70, .row_length = 7}};
  const std::vector<SolverSettings> variants = {{.back_end = BackEnd::general},
                                                {.back_end = BackEnd::blocks},
                                                {.back_end = BackEnd::blocks, .most_lanes = 4},
                                                {.back_end = BackEnd::blocks, .most_lanes = 1}};
  InteriorPoint solver;
  Solution solution;
  for (std::size_t r = 0; r < recipes.size(); ++r) {
    for (int seed = 0; seed < 20; ++seed) {
      SCOPED_TRACE(::testing::Message() << "recipe " << r << ", seed " << seed);
      const KnownProgram known = random_program(seed, recipes[r]);
      for (const SolverSettings& settings : variants) {
        solver.solve(known.program, settings, solution);
        ASSERT_EQ(solution.outcome, Outcome::optimal);
        EXPECT_NEAR(solution.objective, known.objective, 1e-7 * known.turnover);
        EXPECT_EQ(solution.vector_blocks,
                  settings.back_end == BackEnd::blocks ? recipes[r].blocks : 0);
        if (recipes[r].cones == 0 && recipes[r].decades == 0) expect_kkt(known.program, solution);
      }
    }
  }
}

// Which programs stall depends on rounding, so this searches for them.
TEST(InteriorPoint, NeedsEachOfItsCarefulAttempts) {
  std::array<bool, solver::careful.size()> has_rescued = {};
  for (int seed = 0; seed < 5000 && std::ranges::count(has_rescued, false) > 0; ++seed) {
    const KnownProgram known =
        random_program(seed, {.blocks = 9, .border_variables = 4, .decades = 6});
    const auto succeeds = [&](const solver::PathSettings& path) {
      Solution solution;
      solver::PathFollower().solve(known.program, {}, path, nullptr, solution);
      return solution.outcome == Outcome::optimal;
    };
    if (succeeds(solver::bold)) continue;
    const auto* rescuer = std::ranges::find_if(solver::careful, succeeds);
    if (rescuer == solver::careful.end()) continue;
    has_rescued[rescuer - solver::careful.begin()] = true;
    EXPECT_NEAR(solved(known.program).objective, known.objective, 1e-7 * known.turnover);
  }
  EXPECT_EQ(std::ranges::count(has_rescued, false), 0);
}

TEST(InteriorPoint, MeetsTheOptimalityConditionsAtEveryWidth) {
  for (const Program& program :
       {fleet_program(1, 21, 24, true), mesh_program(2, 12), sizing_program(1, 9, 24)}) {
    const Solution baseline = solved(program, {.most_lanes = 1});
    ASSERT_EQ(baseline.outcome, Outcome::optimal);
    for (const int lanes : {4, 8}) {
      const Solution wide = solved(program, {.most_lanes = lanes});
      expect_kkt(program, wide);
      EXPECT_NEAR(wide.objective, baseline.objective, 1e-8 * baseline.objective);
    }
  }
}

TEST(InteriorPoint, AgreesWithHighsOnAMeshedGrid) {
  const Program program = mesh_program(1, 16);
  const double cost = solve_with_highs(program).objective;
  for (const int lanes : {8, 4, 1}) {
    EXPECT_NEAR(solved(program, {.most_lanes = lanes}).objective, cost, 1e-7 * cost);
  }
}

TEST(InteriorPoint, GivesTheSameBitsOnAnyNumberOfThreads) {
  const Program program = fleet_program(1, 301, 24, true);
  const Solution one = solved(program);
  ASSERT_EQ(one.outcome, Outcome::optimal);
  EXPECT_EQ(one.vector_blocks, 301);
  for (const int threads : {2, 3}) {
    const Solution many = solved(program, {.threads = threads});
    EXPECT_EQ(many.x, one.x);
    EXPECT_EQ(many.row_dual, one.row_dual);
  }
}

TEST(InteriorPoint, SolvesNewValuesWithoutAllocating) {
  for (const BackEnd back_end : {BackEnd::general, BackEnd::blocks}) {
    InteriorPoint solver;
    Solution solution;
    solver.solve(fleet_program(1, 10, 12, true), {.back_end = back_end}, solution);
    Program next = fleet_program(2, 10, 12, true);
    next.upper[3] = 0;
    next.cost[40] = 1;
    const long before = allocations;
    solver.solve(next, {.back_end = back_end, .start = &solution}, solution);
    EXPECT_EQ(allocations, before);
    ASSERT_EQ(solution.outcome, Outcome::optimal);
    expect_kkt(next, solution);
  }
}

TEST(InteriorPoint, NoticesAnEqualityThatBecomesAnInequality) {
  InteriorPoint solver;
  Solution solution;
  Program program = merit_order(14);
  solver.solve(program, {}, solution);
  program.row_lower[0] = 3;
  solver.solve(program, {}, solution);
  EXPECT_NEAR(solution.objective, 6, 1e-7);
}

TEST(InteriorPoint, GainsFromAGoodStartAndSurvivesABadOne) {
  const Program program = fleet_program(1, 8, 24, false);
  Solution guess = solved(program);
  const Solution cold = guess;
  EXPECT_LT(solved(program, {.start = &guess}).iterations, cold.iterations);
  guess.x.assign(guess.x.size(), 1e9);
  guess.row_dual.assign(guess.row_dual.size(), -1e12);
  EXPECT_NEAR(solved(program, {.start = &guess}).objective, cold.objective, 1e-7 * cold.objective);
}

}  // namespace
}  // namespace netwatt::test
