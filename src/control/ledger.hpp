#pragma once

#include <vector>

#include "control/problem.hpp"

namespace netwatt {

/// What a run has carried out, and what that cost by the terms of the run rather than of its plans.
class Ledger {
 public:
  explicit Ledger(const ControlProblem& problem);

  /// `states` are those after `schedule`, which continues the periods so far by `plan`.
  void record(const Schedule& schedule, const States& states, const PlanRequest& plan);
  int periods_done() const { return done_; }
  /// The periods that are done, as a run that ends there in `states`.
  Schedule close(const States& states, const Inputs& truth, std::vector<std::string>& warnings);

 private:
  void add_terminal_costs(const States& states, double sign, const Continuation* continuation);
  void note_budget_prices(const Schedule& schedule);

  const ControlProblem& problem_;
  Schedule whole_;
  int done_ = 0;
  std::vector<double> budget_prices_;  // By limit.
};

}  // namespace netwatt
