// A warm simplex solver for programs of any scale and size.
//
// With a unit d_j for each variable and m for money, the solver sees x_j / d_j, the costs c_j d_j /
// m, and each row divided by its largest entry. All factors are powers of two, so no bits are lost.
// Callers see the program's own numbers. A small program goes to `DenseSimplex`, and to HiGHS
// whenever that has no answer that passes its check.

#pragma once

#include <span>
#include <variant>
#include <vector>

#include "solver/highs/highs_simplex.hpp"
#include "solver/simplex/dense_simplex.hpp"

namespace netwatt {

class ScaledSimplex {
 public:
  /// `units` and `money` are powers of two.
  ScaledSimplex(Program program, std::vector<double> units, double money);

  /// Whether a program starts out in `DenseSimplex`.
  static bool is_small(const Program& program);

  int rows() const { return static_cast<int>(row_units_.size()); }
  double unit(int variable) const { return units_[variable]; }

  void set_bounds(int variable, double low, double high);
  void set_cost(int variable, double cost);
  void set_row_bounds(int row, double low, double high);
  void set_coefficient(int row, int variable, double coefficient);
  void add_row(double low, std::span<const Term> terms, double high);
  /// `rows` are in rising order.
  void delete_rows(std::span<const int> rows);

  void solve(Solution& solution);

 private:
  using Solver = std::variant<DenseSimplex, Simplex>;

  static Solver solver_for(Program program);
  Program scaled(Program program);
  void solve_by_highs(const Program& program, Solution& solution);
  double row_unit(std::span<const Term> terms) const;

  std::vector<double> units_;
  std::vector<double> dual_units_;
  std::vector<double> row_units_;
  double money_;
  std::vector<Term> terms_;
  Solver simplex_;
  int dense_credit_ = 0;  // Falls with each of its failures, and rises with each solve.
};

}  // namespace netwatt
