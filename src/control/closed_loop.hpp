#pragma once

#include <memory>
#include <string>
#include <vector>

#include "control/central_decider.hpp"
#include "control/outlook.hpp"

namespace netwatt {

/// All that the controller remembers at the start of a period.
struct LoopState {
  bool follows_plan() const { return set_points.first < period && period < set_points.end; }

  int period = 0;
  States states;
  /// Of a plan that is carried out over several periods.
  Schedule set_points;
};

/// One run of the controller: forecast, plan, carry out.
///
/// Where several periods are carried out from one forecast, stores and flexible loads keep to their
/// set-points and the other devices take up the difference from the truth, at least cost. If they
/// cannot, the set-points give way too.
class ClosedLoop {
 public:
  /// `run` chooses the random draws.
  ClosedLoop(const ControlProblem& problem, const ControlMethod& method,
             const OptimiserSettings& settings, int run);

  enum class Pace { by_plan, by_period };
  /// Decides what is next, and moves `state` past it. False if the deadline came, or no plan was
  /// found even with violations.
  bool advance(Pace pace);
  /// Moves `state` on to period `now`, over periods in which stores and flexible loads rested.
  void skip_to(int now);

  /// What the last `advance` carried out, and the plan behind it.
  const Decision& decision() const { return decision_; }
  const PlanRequest& request() const { return request_; }
  /// That plan's expectation over its futures.
  Schedule expected_plan();
  const Inputs& truth() const { return truth_; }
  Outlook& outlook() { return outlook_; }

  /// After `advance` has failed: sets the status and message.
  void explain(Result& result);
  /// Adds the solver's report and the warnings.
  void summarise(Result& result) const;

  LoopState state;
  int plans = 0;
  int relaxed_plans = 0;  ///< Those that had to miss a constraint, if only in a later period.
  int departures = 0;     ///< Periods in which the set-points had to give way.

 private:
  static Inputs revealed(const System& system, Decider& decider);
  void prepare(int shared_end, int end);
  bool plan();
  bool settle();
  bool recover();
  void note_warnings();

  const ControlProblem& problem_;
  Deadline deadline_;
  Draws draws_;
  std::unique_ptr<Decider> method_;
  CentralDecider backstop_;
  Decider* last_decider_ = nullptr;
  Inputs truth_;
  Outlook outlook_;
  int looked_from_ = -1;
  PlanRequest request_;
  Decision decision_;
  std::vector<std::string> warnings_;
};

}  // namespace netwatt
