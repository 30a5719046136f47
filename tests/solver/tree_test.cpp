// The exact solver for trees against HiGHS.

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <utility>
#include <vector>

#include "solver/highs/highs.hpp"
#include "solver/solve.hpp"

namespace netwatt::test {
namespace {

/// Grows a random tree around a feasible point. Its numbers come from short lists, so that ties,
/// fixed variables and limits that just bind are common.
class RandomTree {
 public:
  RandomTree(unsigned seed, bool is_curved) : engine_(seed), is_curved_(is_curved) {
    std::vector<std::vector<Term>> rows(1 + engine_() % 30);
    std::vector<int> shared;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      for (auto own = engine_() % 3; own > 0; --own) rows[row].push_back(term(variable(true)));
      if (row == 0) continue;
      std::vector<Term>& above = rows[engine_() % 2 == 0 ? row - 1 : engine_() % row];
      const auto kind = engine_() % 5;
      if (kind == 0 && !shared.empty()) {
        rows[row].push_back(term(shared[engine_() % shared.size()]));
      } else if (kind <= 2) {
        add_twins(rows[row], above);
      } else {
        shared.push_back(variable(true));
        rows[row].push_back(term(shared.back()));
        above.push_back(term(shared.back()));
      }
    }
    for (const std::vector<Term>& terms : rows) add_row(terms);
  }

  Program program;

 private:
  double pick(std::initializer_list<double> values) {
    return values.begin()[engine_() % values.size()];
  }
  Term term(int j) { return {j, pick({1, 1, -1, -1, 0.25, -0.95, 3})}; }

  int variable(bool may_curve) {
    const double value = point_.emplace_back(pick({0, 0, 1, 2.5, -3}));
    const int j = program.add_variable(value - pick({0, 0, 1, 4, 4, 9, unlimited}),
                                       value + pick({0, 1, 1, 4, 4, 9, unlimited}),
                                       pick({0, 0, 0, 1, 1, 2, -1, 0.3}));
    if (is_curved_ && may_curve) program.quadratic[j] = pick({0, 0.5, 0.01});
    return j;
  }

  void add_twins(std::vector<Term>& below, std::vector<Term>& above) {
    const double efficiency = pick({1, 0.9, 0.5});
    const Term first = term(variable(efficiency == 1));
    const Term second = term(variable(efficiency == 1));
    const double unit = pick({1, -1, 0.25});
    below.insert(below.end(), {first, second});
    above.push_back({first.variable, unit * first.coefficient * efficiency});
    above.push_back({second.variable, unit * second.coefficient / efficiency});
  }

  void add_row(const std::vector<Term>& terms) {
    double activity = 0;
    for (const Term& each : terms) activity += each.coefficient * point_[each.variable];
    const bool is_equality = engine_() % 4 != 0;
    program.add_row(activity - (is_equality ? 0 : pick({0, 2, unlimited})), terms,
                    activity + (is_equality ? 0 : pick({0, 2, unlimited})));
  }

  std::mt19937 engine_;
  bool is_curved_;
  std::vector<double> point_;
};

/// The program with its squares replaced by their tangents at `x`, which is optimal for both or
/// for neither.
Program with_slopes_at(Program program, const std::vector<double>& x) {
  for (int j = 0; j < program.variables(); ++j) {
    const double quadratic = std::exchange(program.quadratic[j], 0);
    program.cost[j] += 2 * quadratic * x[j];
    program.constant -= quadratic * x[j] * x[j];
    if (quadratic == 0) continue;
    program.lower[j] = std::max(program.lower[j], x[j] - 1);
    program.upper[j] = std::min(program.upper[j], x[j] + 1);
  }
  return program;
}

TEST(Tree, RandomTreesWithAnOptimumAreSolvedExactly) {
  int solvable = 0;
  int exact = 0;
  Solver solver;
  for (unsigned seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    const Program program = RandomTree(seed, seed % 2 == 0).program;
    Solution ours;
    solver.solve(program, {}, ours);
    if (ours.outcome != Outcome::optimal) continue;
    ++solvable;
    if (!ours.is_exact) continue;
    ++exact;
    const Solution reference = solve_with_highs(with_slopes_at(program, ours.x));
    ASSERT_EQ(reference.outcome, Outcome::optimal);
    EXPECT_NEAR(ours.objective, reference.objective, 1e-7 * (1 + std::abs(reference.objective)));
  }
  EXPECT_GT(solvable, 250);
  EXPECT_GT(exact, 0.98 * solvable);
}

/// Buys at 1 and then at 5 for a load of 0 and then 3, with a store that keeps 0.8 each way.
Program lossy_store(double most_bought) {
  Program program;
  int before = -1;
  for (const auto& [price, load] : {std::pair(1.0, 0.0), std::pair(5.0, 3.0)}) {
    const int bought = program.add_variable(0, most_bought, price);
    const int charge = program.add_variable(0, 10);
    const int discharge = program.add_variable(0, 10);
    const int energy = program.add_variable(0, 2);
    program.add_row(load, std::vector<Term>{{bought, 1}, {charge, -1}, {discharge, 1}}, load);
    std::vector<Term> stored = {{energy, 1}, {charge, -0.8}, {discharge, 1.25}};
    if (before >= 0) stored.push_back({before, -1});
    program.add_row(0, stored, 0);
    before = energy;
  }
  return program;
}

// 2.5 bought fill the store, which gives back 1.6; the other 1.4 are bought at 5.
TEST(Tree, ALossyStoreByHand) {
  Solution solution;
  Solver().solve(lossy_store(unlimited), {}, solution);
  ASSERT_TRUE(solution.is_exact);
  EXPECT_NEAR(solution.objective, 2.5 + 1.4 * 5, 1e-13);
  EXPECT_NEAR(solution.row_dual[0], 1, 1e-13);
  EXPECT_NEAR(solution.row_dual[2], 5, 1e-13);
}

TEST(Tree, LeavesWhatItCannotSolveToTheInteriorPoint) {
  Solver solver;
  Solution solution;
  solver.solve(lossy_store(1), {}, solution);
  EXPECT_EQ(solution.outcome, Outcome::infeasible);

  Program seller = lossy_store(unlimited);
  seller.lower[0] = -unlimited;
  seller.upper[1] = seller.upper[2] = unlimited;
  seller.cost[0] = -1;
  solver.solve(seller, {}, solution);
  EXPECT_EQ(solution.outcome, Outcome::unbounded);

  // A budget over both purchases closes a cycle. With 4.8 in all, the first plan still fits.
  Program cycle = lossy_store(unlimited);
  cycle.add_row(-unlimited, std::vector<Term>{{0, 1}, {4, 1}}, 4.8);
  solver.solve(cycle, {}, solution);
  EXPECT_FALSE(solution.is_exact);
  EXPECT_NEAR(solution.objective, 9.5, 1e-7);
}

}  // namespace
}  // namespace netwatt::test
