#pragma once

#include <vector>

#include "planning/planner.hpp"

namespace netwatt {

/// Guesses a plan's solution from that of the plan before it, moved on in time. A horizon that
/// slides keeps its shape, so where each value comes from is worked out once, from the labels.
class WarmStart {
 public:
  /// Whether this request should be assembled with labels, for `guess` to learn from.
  bool wants_labels(const PlanRequest& request) const {
    return follows_last(request) && variable_source_.empty();
  }
  /// Between assembling a plan and solving it. Null if the last solution is no guide.
  const Solution* guess(const Planner& planner);

 private:
  bool follows_last(const PlanRequest& request) const;

  PlanRequest last_;
  std::vector<int> variable_source_;
  std::vector<int> row_source_;
  Solution guess_;
};

}  // namespace netwatt
