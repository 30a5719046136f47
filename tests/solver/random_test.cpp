#include <gtest/gtest.h>

#include "solver/interior_point.hpp"
#include "solver/programs.hpp"

namespace netwatt::testing {
namespace {

TEST(RandomPrograms, ReachTheirKnownOptimum) {
  for (int seed = 0; seed < 30; ++seed) {
    const KnownProgram known = random_program(seed, {});
    Solution solution;
    InteriorPoint().solve(known.program, {}, solution);
    ASSERT_EQ(solution.outcome, Outcome::optimal) << seed;
    EXPECT_NEAR(solution.objective, known.objective, 1e-8 * known.turnover) << seed;
  }
}

}  // namespace
}  // namespace netwatt::testing
