#pragma once

#include <deque>
#include <optional>

#include "control/baselines.hpp"
#include "control/closed_loop.hpp"
#include "control/stored_state.hpp"

namespace netwatt {

/// What a live site's set-points have cost so far, beside the self-consumption rule.
///
/// Once a period's data are there, both are carried out on them in the model, each from the states
/// that it has reached itself. Measured states enter only at the start and after a gap, so neither
/// side gains energy that it has not paid for.
class RunningComparison {
 public:
  /// `document` is what `write` gave at the last step, or null.
  RunningComparison(const ControlProblem& problem, const StoredState& stored, const Value& document,
                    const OptimiserSettings& settings);

  /// After `loop` has decided period `now`, which began in `states`: settles the earlier periods
  /// that have data, and notes the new set-points.
  void add_step(ClosedLoop& loop, int now, const States& states);
  /// {since, periods, cost, self_consumption, saving, more_in_store}. The last three are null where
  /// the rule does not apply.
  Value describe() const;
  Value write() const;

 private:
  struct Side {
    double cost = 0;
    States states;
  };

  bool settle(ClosedLoop& loop, const SetPoints& set_points);

  const ControlProblem& problem_;
  const StoredState& stored_;
  CentralDecider follower_;
  BaselinePlanner baselines_;
  Value since_;
  int periods_ = 0;
  std::optional<int> reached_;  // The period at whose start both sides' states hold.
  Side own_;
  Side rule_;
  std::deque<SetPoints> pending_;  // One period each, in order.
};

}  // namespace netwatt
