#pragma once

#include <span>
#include <vector>

#include "program/solution.hpp"
#include "solver/simplex/basis_inverse.hpp"

namespace netwatt {

/// The bounded dual simplex method with a dense basis inverse, for
///
///   minimise  cᵀx   subject to  row_lower ≤ A x ≤ row_upper,  lower ≤ x ≤ upper.
///
/// With the basis B, the duals are  y = B⁻ᵀ c_B  and the reduced costs  d = c − Aᵀy.  Each variable
/// outside the basis rests at the bound that the sign of its d asks for, so the basis is always
/// dual feasible. An iteration takes the most violated variable out of the basis, finds its pivot
/// row α, and brings in a variable with a least ratio |dⱼ / αⱼ|. The ratio test is the long step,
/// or bound flipping, with Harris's tolerance: Koberstein, "The Dual Simplex Method, Techniques for
/// a fast and stable implementation".
///
/// It suits a program with few tight rows and numbers near 1, which is solved again after each
/// small change. On such programs a general solver spends most of its time before the first pivot.
///
/// Every answer is checked against the program's own numbers. Without one that passes, and for an
/// unbounded program, the outcome is `stalled`.
class DenseSimplex {
 public:
  /// `program` has neither cones nor quadratic costs. Its integers are relaxed.
  explicit DenseSimplex(Program program);

  /// With all changes so far.
  const Program& program() const { return program_; }

  void set_bounds(int variable, double low, double high);
  void set_cost(int variable, double cost);
  void set_row_bounds(int row, double low, double high);
  void set_coefficient(int row, int variable, double coefficient);
  void add_row(double low, std::span<const Term> terms, double high);
  /// `rows` are in rising order. The others close up, in their order.
  void delete_rows(std::span<const int> rows);

  /// Starts from the last basis, and afresh if that fails. Reuses the memory of `solution`.
  void solve(Solution& solution);

 private:
  struct Candidate {
    int variable;
    double ratio;       // The dual step at which its reduced cost reaches 0.
    double last_ratio;  // That at which it goes beyond the tolerance.
    double reach;       // What it does for the leaving variable by going to its other bound.
  };

  // Changes and the values that follow from them.
  void bound(int variable, double low, double high);
  bool rest_at_bound(int variable);
  void move(int variable, double value);
  void settle();
  void restart();

  // Pivots.
  Outcome iterate();
  int most_violated();
  void find_pivot_row(int leaving);
  int ratio_test(double direction, double violation);
  void gather_candidates(double direction, double violation);
  void pivot(int leaving, int entering, double direction);

  // Checks and repairs.
  bool confirm_rows();
  bool confirm_duals();
  bool correct_duals();
  bool proves_infeasible(int leaving) const;
  bool is_within_bounds() const;
  void invert_afresh();

  Program program_;
  int columns_;
  BasisInverse basis_;
  // By variable: the columns, then the rows' activities.
  std::vector<double> lower_;
  std::vector<double> upper_;
  std::vector<double> value_;
  std::vector<double> dual_;
  std::vector<double> pivot_row_;  // How the leaving variable moves with each one.
  std::vector<double> owed_;       // What a tight row's basic columns have yet to follow.
  std::vector<char> is_basic_;

  bool has_moved_far_ = false;
  bool are_duals_confirmed_ = false;
  bool are_costs_new_ = true;
  std::vector<int> widest_first_;  // The columns, by the range that they had at first.
  std::vector<Candidate> candidates_;
  std::vector<double> by_tight_row_;
};

}  // namespace netwatt
