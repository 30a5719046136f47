#pragma once

#include <vector>

#include "policy/grid.hpp"
#include "policy/shared_work.hpp"
#include "policy/stage/stage_solver.hpp"
#include "policy/stage/stages.hpp"

namespace netwatt {

/// The states over which dynamic programming lays its grids. Too many are an `InputError`.
class StateSpace {
 public:
  /// `points` is for each continuous state; 0 chooses by their number. A continuous state spans
  /// what its device allows, so that a policy copes with real data. If that has no end, or
  /// `for_tables` of a single plan, it spans what can be reached, as a discrete one always does.
  StateSpace(const Stages& stages, const SharedWork& work, int points, bool for_tables);

  /// Of the states after a stage.
  const std::vector<StateRange>& ranges(int stage) const { return ranges_[stage]; }
  /// Over some ranges of a stage's states. One without end has a single point.
  Grid grid(int stage, const std::vector<StateRange>& ranges) const;
  /// Whether any continuous state has more than one value.
  bool is_interpolated() const { return continuous_ > 0; }

 private:
  void find_ranges(int stage, const SharedWork& work);
  bool is_wide(int stage, int axis, const StateRange& range) const;
  double points_after(int stage) const;
  double effort_at(int stage) const;
  void choose_points();
  void check_size() const;
  [[noreturn]] void refuse(int stage, const std::string& excess) const;

  const Stages& stages_;
  bool for_tables_;
  std::vector<std::vector<StateRange>> ranges_;
  int continuous_ = 0;  // The most wide ones after any stage.
  int points_;
};

/// The least and greatest value of a variable, with the solver's objective given up.
/// `low` is above `high` if there is no solution.
StateRange extent_of(StageSolver& solver, int variable, bool discrete);

}  // namespace netwatt
