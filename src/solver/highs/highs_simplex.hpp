#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/deadline.hpp"
#include "program/program.hpp"
#include "program/solution.hpp"

namespace netwatt {

class HighsInstance;

/// A linear program that stays in HiGHS's simplex solver, so that after a small change it is
/// solved again in a few pivots. Different objects may be used on different threads.
class Simplex {
 public:
  /// A caller that keeps its numbers near 1 spares HiGHS the scaling, and the second look at a
  /// program that it finds infeasible.
  enum class Scaling : bool { unknown, by_caller };

  /// `program` has at least one variable, and neither cones nor quadratic costs. Its integers are
  /// relaxed.
  explicit Simplex(const Program& program, Scaling scaling = Scaling::unknown);
  Simplex(Simplex&&) noexcept;
  Simplex& operator=(Simplex&&) noexcept;
  ~Simplex();

  int variables() const;
  int rows() const;

  void set_bounds(int variable, double low, double high);
  void set_cost(int variable, double cost);
  void set_row_bounds(int row, double low, double high);
  void set_coefficient(int row, int variable, double coefficient);
  /// Adds  low ≤ Σ terms ≤ high  as the last row, and returns its index.
  int add_row(double low, std::span<const Term> terms, double high);
  /// `rows` are in rising order. The others close up, in their order.
  void delete_rows(std::span<const int> rows);

  /// Starts from the last basis, and afresh if that fails. Overwrites `solution`, reusing its
  /// memory. An unbounded program's direction is not given: `solve_with_highs` finds one.
  void solve(Solution& solution, const Deadline& deadline = {});

  /// Makes the next solve independent of all earlier ones.
  void forget_basis();

 private:
  /// Remembers if HiGHS refused a change, after which every solve ends as `stalled`.
  void check(int status);

  std::unique_ptr<HighsInstance> highs_;
  Scaling scaling_;
  bool refused_ = false;
  std::vector<int> new_columns_;
  std::vector<double> new_coefficients_;
};

}  // namespace netwatt
