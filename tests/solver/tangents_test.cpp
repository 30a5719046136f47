#include <gtest/gtest.h>

#include "solver/cone_tangents.hpp"

namespace netwatt {
namespace {

// A flow f loses 0.02 f², half at each end. To deliver 9 takes f = 10 and an input of 11, and one
// more unit delivered takes 1.2 / 0.8.
Program lossy_delivery(double demand) {
  Program program;
  const Variable flow{program.add_variable(-unlimited, unlimited, 1)};
  const Variable loss{program.add_variable(0, unlimited, 0.5)};
  program.add_row(demand, flow - 0.5 * loss, demand);
  program.cones.push_back({.x = flow.index, .u = loss.index, .weight = 0.02});
  return program;
}

TEST(Tangents, ReachTheOptimumOfAParabola) {
  Solution solution;
  solve_by_tangents(lossy_delivery(9), {}, solution);
  ASSERT_EQ(solution.outcome, Outcome::optimal);
  EXPECT_NEAR(solution.objective, 11, 1e-7);
  EXPECT_NEAR(solution.x[0], 10, 1e-6);
  ASSERT_EQ(solution.row_dual.size(), 1);
  EXPECT_NEAR(solution.row_dual[0], 1.5, 1e-4);
}

TEST(Tangents, ProveThatNoFlowDeliversOver25) {
  Solution solution;
  solve_by_tangents(lossy_delivery(30), {}, solution);
  EXPECT_EQ(solution.outcome, Outcome::infeasible);
}

}  // namespace
}  // namespace netwatt
