// A long horizon as repeated blocks.
//
// A year of one site has the same pattern in every few days. Cut at those instants, it is a fleet
// of segments, which the KKT solver takes side by side in vector lanes and on several threads. What
// joins the segments is their border:
//
//   variables   the states at the cuts, and those in many periods' rows, such as sizes and peaks,
//   rows        sums over a long time, such as a budget.
//
// Only the order of variables and rows changes, so the answer does not. This is partitioning in
// time as in Wright, "Partitioned dynamic programming for optimal control".

#pragma once

#include <span>
#include <vector>

#include "program/program.hpp"
#include "program/solution.hpp"

namespace netwatt::solver {

class TimeBlocks {
 public:
  /// `periods` has each variable's period; see `SolverSettings`. Returns false, and arranges
  /// nothing, if the horizon is short or the border would be wide.
  bool arrange(const Program& program, std::span<const int> periods);
  const Program& program() const { return arranged_; }
  /// Puts a solution of the arranged program into the order of the original.
  void restore(Solution& solution);

 private:
  bool find_segments(const Program& program, std::span<const int> periods);
  void copy_in_order(const Program& program);

  int segments_ = 0;
  // At first the segment of each, and then its place in `arranged_`.
  std::vector<int> of_variable_;
  std::vector<int> of_row_;
  Program arranged_;
  std::vector<double> spare_;
};

}  // namespace netwatt::solver
