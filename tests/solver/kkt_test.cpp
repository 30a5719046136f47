// The border between blocks, and rows added to a solved program.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "solver/highs/highs.hpp"
#include "solver/programs.hpp"

namespace netwatt::test {
namespace {

TEST(BorderVariables, PriceASizeThatAllBlocksShare) {
  // A unit of size costs 2.5, and saves 1 in each period whose demand is above the size. With
  // demands of 1 to 5, the best size is 3, and the third period pays the 0.5 that is left.
  Program program;
  const Variable size{program.add_variable(0, unlimited, 2.5)};
  for (int demand = 1; demand <= 5; ++demand) {
    const Extent begin = program.extent();
    const Variable output{program.add_variable(0, unlimited)};
    const Variable bought{program.add_variable(0, unlimited, 1)};
    program.add_row(demand, Expression(output) += bought, demand);
    program.add_row(-unlimited, Expression(output) -= size, 0);
    program.blocks.push_back({begin, program.extent()});
  }
  const Solution solution = solved(program, {.back_end = BackEnd::blocks});
  ASSERT_EQ(solution.outcome, Outcome::optimal);
  EXPECT_EQ(solution.vector_blocks, 5);
  EXPECT_NEAR(solution.x[size.index], 3, 1e-7);
  EXPECT_NEAR(solution.objective, 2.5 * 3 + 1 + 2, 1e-7);
  EXPECT_NEAR(solution.row_dual[4], 0.5, 1e-7);
}

TEST(BorderVariables, ReachKnownOptimaAtEveryWidth) {
  const std::vector<Recipe> recipes = {{.blocks = 11, .border_variables = 3},
                                       {.blocks = 19, .border_variables = 12, .quadratic_share = 0},
                                       {.blocks = 6, .border_variables = 2, .cones = 1},
                                       {.blocks = 9, .border_variables = 4, .decades = 6}};
  for (std::size_t r = 0; r < recipes.size(); ++r) {
    for (int seed = 0; seed < 20; ++seed) {
      const KnownProgram known = random_program(seed, recipes[r]);
      for (const int lanes : {8, 4, 1}) {
        SCOPED_TRACE(::testing::Message() << "recipe " << r << ", seed " << seed << ", " << lanes);
        const Solution solution =
            solved(known.program, {.back_end = BackEnd::blocks, .most_lanes = lanes});
        EXPECT_EQ(solution.outcome, Outcome::optimal);
        EXPECT_EQ(solution.vector_blocks, recipes[r].blocks);
        EXPECT_NEAR(solution.objective, known.objective, 1e-7 * known.turnover);
      }
    }
  }
}

TEST(BorderVariables, CutTimeIntoSegmentsAroundSizesAndAPeak) {
  int in_blocks = 0;
  int in_one_piece = 0;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const int segments = 9 + seed;
    const Program program = sizing_program(seed, segments, seed % 3 == 0 ? 4 : 24);
    const Solution reference = solve_with_highs(program);
    const Solution general = solved(program, {.back_end = BackEnd::general});
    const Solution blocks = solved(program, {});
    ASSERT_EQ(blocks.outcome, Outcome::optimal);
    EXPECT_EQ(blocks.vector_blocks, segments);
    EXPECT_NEAR(blocks.objective, reference.objective, 1e-7 * reference.objective);
    EXPECT_NEAR(general.objective, reference.objective, 1e-7 * reference.objective);
    for (int size = 0; size < 3; ++size) EXPECT_NEAR(blocks.x[size], reference.x[size], 1e-4);
    in_blocks += blocks.iterations;
    in_one_piece += general.iterations;
  }
  EXPECT_LE(in_blocks, 1.2 * in_one_piece);
}

TEST(BorderVariables, GiveTheSameBitsOnAnyNumberOfThreadsAndTakeAStart) {
  const Program program = sizing_program(1, 120, 24);
  const Solution one = solved(program, {});
  ASSERT_EQ(one.outcome, Outcome::optimal);
  EXPECT_EQ(solved(program, {.threads = 2}).x, one.x);
  EXPECT_LT(solved(program, {.start = &one}).iterations, one.iterations);
}

TEST(BorderVariables, DoNotHideInfeasibility) {
  Program program = sizing_program(1, 9, 24);
  program.upper[0] = program.upper[1] = program.upper[2] = 0.01;
  EXPECT_EQ(solved(program, {}).outcome, Outcome::infeasible);
}

/// Limits pairs of variables to a little less than they have in `x`, as a cut would.
void add_violated_rows(Program& program, const std::vector<double>& x, int first) {
  for (int j = first, added = 0; added < 3; j += 7) {
    const auto is_busy = [&](int k) { return program.upper[k] < unlimited && x[k] > 0.3; };
    if (!is_busy(j) || !is_busy(j + 3)) continue;
    program.add_row(-unlimited, Expression(Variable{j}) += Variable{j + 3},
                    0.9 * (x[j] + x[j + 3]));
    ++added;
  }
}

TEST(AddedRows, StartFromTheLastSolution) {
  Program fleet = fleet_program(1, 40, 24, false);
  std::replace(fleet.quadratic.begin(), fleet.quadratic.end(), 1.0, 0.0);
  for (int t = 0; t < 24; ++t) fleet.cost[fleet.variables() - 24 + t] = 2 + std::sin(t);
  // Without a reference angle, HiGHS's simplex method for ARM gives up on the last of these grids.
  Program mesh = mesh_program(1, 16);
  mesh.lower[0] = mesh.upper[0] = 0;
  for (Program program : {mesh, fleet}) {
    InteriorPoint solver;
    Solution solution;
    solver.solve(program, {}, solution);
    int warm = 0;
    int cold = 0;
    for (int round = 0; round < 4; ++round) {
      add_violated_rows(program, solution.x, 256 + 100 * round);
      solver.solve(program, {.start = &solution}, solution);
      ASSERT_EQ(solution.outcome, Outcome::optimal);
      const double cost = solve_with_highs(program).objective;
      const Solution general = solved(program, {.back_end = BackEnd::general});
      EXPECT_NEAR(solution.objective, cost, 1e-7 * std::abs(cost));
      EXPECT_NEAR(general.objective, cost, 1e-7 * std::abs(cost));
      warm += solution.iterations;
      cold += general.iterations;
    }
    EXPECT_LT(warm, cold);
  }
}

}  // namespace
}  // namespace netwatt::test
