#pragma once

#include <span>
#include <vector>

#include "formulation/assembly.hpp"

namespace netwatt {

inline std::span<const int> variables_of_row(const Program& program, int row) {
  return std::span(program.column)
      .first(program.row_start[row + 1])
      .subspan(program.row_start[row]);
}

/// Bounds that every physical plan keeps, found by passing bounds through the rows.
///
/// They can be finite where the relaxed program's are not: a meter that buys does not sell, so it
/// buys no more than its net can take.
class ImpliedBounds {
 public:
  explicit ImpliedBounds(const Assembly& assembly);

  double lower(int variable) const { return lower_[variable]; }
  double upper(int variable) const { return upper_[variable]; }
  /// The greatest magnitude of a variable; `assumed_reach` if none follows from the model.
  double reach(int variable) const;
  bool reach_is_assumed(int variable) const;
  /// Far beyond every other number in the model's bounds.
  double assumed_reach() const { return assumed_reach_; }

 private:
  void propagate(const Program& program, int row, double sign, double limit);

  std::vector<double> lower_;
  std::vector<double> upper_;
  std::vector<int> excluded_;  // The variable that is zero while this one is positive, or -1.
  std::vector<double> least_;  // Of each term in the row at hand; otherwise zero.
  bool improved_ = false;
  double assumed_reach_ = 0;
};

}  // namespace netwatt
