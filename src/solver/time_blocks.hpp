// A long horizon as repeated blocks.
//
// A year of one site has the same pattern in every few hours, and a grid in every period. Cut at
// those instants, the program is a fleet of segments, which the KKT solver takes side by side in
// vector lanes and on several threads. What joins the segments is their border:
//
//   rows        that span a cut, such as a store's energy balance, a ramp or a budget,
//   variables   in the rows of many segments, such as sizes and peaks.
//
// Only the order of variables and rows changes, so the answer does not. This is partitioning in
// time as in Wright, "Partitioned dynamic programming for optimal control".

#pragma once

#include <span>
#include <vector>

#include "program/program.hpp"
#include "program/solution.hpp"

namespace netwatt::solver {

/// Keeps its memory from call to call.
class TimeBlocks {
 public:
  /// `periods` has each variable's period; see `SolverSettings`. Returns false, and arranges
  /// nothing, if the program is small, has good blocks of its own, or would have a wide border.
  bool arrange(const Program& program, std::span<const int> periods);
  const Program& program() const { return arranged_; }
  /// A guess for the original program as one for the arranged; null if it does not fit, as after
  /// rows were added.
  const Solution* arrange_guess(const Solution* guess);
  /// Puts a solution of the arranged program into the order of the original.
  void restore(Solution& solution);

 private:
  void move_lasting_variables_to_border(const Program& program);
  std::size_t assign_rows(const Program& program);
  void move_unused_variables_to_border(const Program& program);
  void copy_in_order(const Program& program);

  int segments_ = 0;  // The border counts as one more, after the last.
  // At first the segment of each, and then its place in `arranged_`.
  std::vector<int> of_variable_;
  std::vector<int> of_row_;
  std::vector<int> of_cone_;
  std::vector<int> uses_;  // By variable.
  std::vector<int> marks_;
  Program arranged_;
  Solution guess_;
  std::vector<double> spare_;
};

}  // namespace netwatt::solver
