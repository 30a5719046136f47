// The dense simplex against HiGHS, through random changes to random programs.

#include "solver/simplex/dense_simplex.hpp"

#include <gtest/gtest.h>

#include <map>

#include "forecast/draws.hpp"
#include "solver/highs/highs_simplex.hpp"
#include "solver/simplex/scaled_simplex.hpp"

namespace netwatt {
namespace {

// Small whole numbers make for ties and degenerate corners.
class ProgramChanger {
 public:
  explicit ProgramChanger(int seed) : draws_(seed), columns_(whole(2, 12)) {}

  Program first_program() {
    Program program;
    for (int j = 0; j < columns_; ++j) {
      const auto [low, high] = bounds();
      program.add_variable(low, high, whole(-3, 3));
    }
    return program;
  }

  void change(DenseSimplex& simplex) {
    const Program& program = simplex.program();
    const auto [low, high] = bounds();
    const int kind = program.rows() == 0 ? 0 : whole(0, 6);
    const int row = whole(0, program.rows() - 1);
    if (kind <= 1) simplex.add_row(2 * low, terms(), 2 * high);
    if (kind == 2) simplex.set_bounds(whole(0, columns_ - 1), low, high);
    if (kind == 3) simplex.set_row_bounds(row, 2 * low, 2 * high);
    if (kind == 4) simplex.set_cost(whole(0, columns_ - 1), whole(-3, 3));
    if (kind == 5)
      simplex.set_coefficient(row, program.column[program.row_start[row]], whole(-2, 2));
    if (kind == 6) simplex.delete_rows(std::vector{row});
  }

 private:
  int whole(int low, int high) {
    return low + static_cast<int>(draws_.uniform() * (high - low + 1));
  }
  std::pair<double, double> bounds() {
    const double low = whole(-3, 1);
    const double high = low + whole(0, 6);
    return {whole(0, 5) == 0 ? -unlimited : low, whole(0, 5) == 0 ? unlimited : high};
  }
  std::vector<Term> terms() {
    std::vector<Term> all;
    for (int j = whole(0, 1); j < columns_; j += whole(1, 3)) {
      all.push_back({j, whole(0, 3) == 0 ? draws_.normal() : whole(-2, 2)});
    }
    return all;
  }

  Draws draws_;
  int columns_;
};

// A feasible point whose duals prove its objective to be the least.
void expect_proof_of_optimum(const Program& program, const Solution& solution) {
  double proven = 0;
  const auto check = [&](double low, double value, double high, double dual) {
    EXPECT_LE(std::max(low - value, value - high), 1e-8);
    if (std::abs(dual) > 1e-9) proven += dual * (dual > 0 ? low : high);
  };
  std::vector<double> reduced = program.cost;
  for (int row = 0; row < program.rows(); ++row) {
    const double dual = solution.row_dual[row];
    check(program.row_lower[row], program.row_activity(row, solution.x), program.row_upper[row],
          dual);
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      reduced[program.column[k]] -= dual * program.coefficient[k];
    }
  }
  for (int j = 0; j < program.variables(); ++j) {
    EXPECT_NEAR(solution.reduced_cost[j], reduced[j], 1e-8);
    check(program.lower[j], solution.x[j], program.upper[j], reduced[j]);
  }
  EXPECT_NEAR(proven, program.objective(solution.x), 1e-7);
}

TEST(DenseSimplex, AgreesWithHighsThroughChanges) {
  std::map<Outcome, int> outcomes;
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    ProgramChanger changer(seed);
    DenseSimplex simplex(changer.first_program());
    Solution ours;
    Solution theirs;
    for (int step = 0; step < 30; ++step) {
      changer.change(simplex);
      simplex.solve(ours);
      Simplex(simplex.program(), Simplex::Scaling::by_caller).solve(theirs);
      ++outcomes[theirs.outcome];
      ASSERT_EQ(ours.outcome,
                theirs.outcome == Outcome::unbounded ? Outcome::stalled : theirs.outcome);
      if (ours.outcome != Outcome::optimal) continue;
      EXPECT_NEAR(ours.objective, theirs.objective, 1e-7);
      expect_proof_of_optimum(simplex.program(), ours);
    }
  }
  for (const Outcome each : {Outcome::optimal, Outcome::infeasible, Outcome::unbounded}) {
    EXPECT_GT(outcomes[each], 100);
  }
}

// A draw can put a variable's floor above its ceiling.
TEST(DenseSimplex, FindsNoOptimumBetweenCrossedBounds) {
  for (const int crossed : {0, 1}) {
    Program program;
    program.add_variable(0, 4, 1);
    program.add_variable(0, 9, 2);
    program.add_row(6, Variable{0} + Variable{1}, 6);
    ScaledSimplex simplex(program, {1, 1}, 1);
    Solution solution;
    simplex.solve(solution);
    EXPECT_EQ(solution.objective, 8);
    simplex.set_bounds(crossed, 3, 2);
    simplex.solve(solution);
    EXPECT_EQ(solution.outcome, Outcome::infeasible);
  }
}

// The dense solver has no answer beyond 1e9. After a few such, HiGHS keeps the program.
TEST(DenseSimplex, HasHighsBehindIt) {
  Program program;
  program.add_variable(0, unlimited, -1);
  program.add_row(-unlimited, Variable{0}, 5);
  ScaledSimplex simplex(program, {1}, 1);
  Solution solution;
  for (const double most : {5.0, 1e10, 7.0, 2e10, 3e10, 4e10, 5e10, 9.0}) {
    simplex.set_row_bounds(0, -unlimited, most);
    simplex.solve(solution);
    ASSERT_EQ(solution.outcome, Outcome::optimal);
    EXPECT_EQ(solution.x[0], most);
  }
}

}  // namespace
}  // namespace netwatt
