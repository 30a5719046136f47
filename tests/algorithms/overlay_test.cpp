#include "program/overlay.hpp"

#include <gmock/gmock.h>

#include "algorithms/cone_tangents.hpp"
#include "algorithms/constraint_generation.hpp"
#include "algorithms/lexicographic.hpp"
#include "program/mps.hpp"
#include "solver/solve.hpp"

namespace netwatt {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

// Three sources of 4 each, at 1, 2 and 3 a unit, meet a demand of 6.
Problem three_sources() {
  Problem problem;
  Expression supply;
  for (const double cost : {1, 2, 3}) supply += Variable{problem.draft().add_variable(0, 4, cost)};
  problem.draft().add_row(6, supply, 6);
  return problem;
}

TEST(Overlay, ShowsWhileItLivesAndLeavesNoTrace) {
  Problem problem = three_sources();
  const std::string before = to_mps(problem.program);
  {
    Overlay outer(problem);
    outer.fix(0, 1);
    outer.add_constant_cost(10);
    EXPECT_NEAR(solve(problem.program).objective, 10 + 1 + 8 + 3, 1e-7);
    {
      Overlay inner(problem);
      inner.set_row_bounds(0, 7, 7);
      inner.set_bounds(0, 0, 2);
      const Variable most{inner.add_variable(0, unlimited)};
      for (const int j : {1, 2}) inner.add_row(0, most - Variable{j}, unlimited);
      inner.set_objective(Expression(most).terms());
      EXPECT_NEAR(solve(problem.program).objective, 2.5, 1e-7);
      EXPECT_THROW(problem.clear(), std::logic_error);
    }
    EXPECT_NEAR(solve(problem.program).objective, 22, 1e-7);
  }
  EXPECT_EQ(to_mps(problem.program), before);
}

TEST(Lexicographic, EachLevelKeepsThoseBeforeIt) {
  for (const Hold hold : {Hold::by_row, Hold::by_duals}) {
    Problem problem = three_sources();
    Overlay held(problem);
    const SolveStep step = [&](Solution& solution) { solution = solve(problem.program); };
    Solution solution;
    // The two cheap sources give as little as they can, which is 2. Then the cheaper gives it.
    minimise_and_hold(held, (Variable{0} + Variable{1}).terms(), hold, step, solution);
    EXPECT_NEAR(solution.objective, 2, 1e-7);
    step(solution);
    EXPECT_THAT(solution.x, Pointwise(DoubleNear(1e-6), {2, 0, 4}));
  }
}

// The least of x² − 6 x is −9, at 3.
TEST(ConstraintGeneration, TangentsReachTheMinimumOfAParabola) {
  Program program;
  const int x = program.add_variable(-10, 10, -6);
  const int u = program.add_variable(0, unlimited, 1);
  ConeTangents tangents({.x = x, .u = u});
  Solution solution;
  const auto relax = [&] { return (solution = solve(program)).outcome; };
  const auto separate = [&] {
    if (solution.x[x] * solution.x[x] - solution.x[u] < 1e-6) return false;
    tangents.add(tangents.ratio_at(solution.x), program);
    return true;
  };
  EXPECT_EQ(generate_constraints(2, relax, separate), Outcome::stalled);
  EXPECT_EQ(generate_constraints(50, relax, separate), Outcome::optimal);
  EXPECT_NEAR(solution.objective, -9, 2e-6);
}

// No interior point reaches such a tolerance.
TEST(Solve, TurnsToHighsWhereTheInteriorPointStalls) {
  const Solution solution =
      solve(three_sources().program, {.tolerance = 1e-200, .back_end = BackEnd::general});
  ASSERT_EQ(solution.outcome, Outcome::optimal);
  EXPECT_TRUE(solution.is_exact);
  EXPECT_THAT(solution.x, testing::ElementsAre(4, 2, 0));
}

TEST(Solve, LeavesOutAFarBoundOnlyIfItIsKept) {
  Program program;
  const Variable bought{program.add_variable(0, 1e9, 1)};
  const Variable sold{program.add_variable(0, 1e12, -0.5)};
  program.add_row(3, bought - sold, 3);
  EXPECT_NEAR(solve(program).objective, 3, 1e-8);
  program.cost[sold.index] = -2;
  EXPECT_NEAR(solve(program).x[bought.index], 1e9, 1);
}

}  // namespace
}  // namespace netwatt
