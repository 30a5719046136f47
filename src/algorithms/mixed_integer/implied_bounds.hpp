// Bound propagation, also called feasibility-based bound tightening.
//
// In a row  Σ a_j x_j ≤ b,  each term is at most b less the least value of all the others. A
// variable that is positive leaves its complementary partner at zero, so that partner's term drops
// out. A maximum, such as a month's peak, need not exceed the largest of what it covers.
//
// Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems".

#pragma once

#include <array>
#include <vector>

#include "program/problem.hpp"

namespace netwatt {

/// Bounds that every physical plan keeps, found by passing bounds through the rows.
///
/// They can be finite where the relaxed program's are not: a meter that buys does not sell, so it
/// buys no more than its net can take.
class ImpliedBounds {
 public:
  explicit ImpliedBounds(const Problem& problem);

  double lower(int variable) const { return lower_[variable]; }
  double upper(int variable) const { return upper_[variable]; }
  /// The greatest magnitude of a variable; `assumed_reach` if none follows from the model.
  double reach(int variable) const;
  bool reach_is_assumed(int variable) const;
  /// Far beyond every other number in the model's bounds.
  double assumed_reach() const { return assumed_reach_; }

 private:
  void cap_maxima(const Problem& problem);
  void propagate(const Program& program, int row, double sign, double limit);

  std::vector<double> lower_;
  std::vector<double> upper_;
  // Some variables that are zero while this one is positive, and then -1.
  std::vector<std::array<int, 3>> excluded_;
  std::vector<double> least_;  // Of each term in the row at hand; otherwise zero.
  bool improved_ = false;
  double assumed_reach_ = 0;
};

}  // namespace netwatt
