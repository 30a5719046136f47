#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "planning/planner.hpp"

namespace netwatt {

/// What is to be carried out of a plan: its periods from `first` up to `shared_end`.
struct Decision {
  /// With the costs of these periods as the plan counts them. The loop corrects final values and
  /// feeders' default targets to those of the whole run.
  Schedule schedule;
  States states;  ///< After these periods.
  bool optimal = true;
  bool departs = false;  ///< From set-points that could not be kept.
  /// Of all the plan's periods, if it had to miss constraints.
  std::vector<Conflict> conflicts;
  std::vector<std::string> warnings;
};

/// Makes the plans of one run, in order of time.
class Decider {
 public:
  virtual ~Decider() = default;

  /// Before the first plan: may point random columns at this run's own course of events.
  virtual void reveal(Inputs& /*truth*/) {}
  /// Before each later step of a live controller, which has a deadline and a report of its own.
  virtual void begin_step(const OptimiserSettings& /*settings*/) {}
  /// `decision` comes with its flag and lists reset. If this returns false, the loop takes the
  /// central plan that violates least.
  virtual bool decide(const PlanRequest& request, Decision& decision) = 0;
  /// All periods of the last plan in one of its futures; false if it looked no further.
  virtual bool read_plan(int /*future*/, Schedule& /*plan*/) { return false; }
  /// After the run: sets `result.solver`, and may add details and warnings.
  virtual void summarise(Result& result) const = 0;
};

/// A way of controlling, as `--method` or `--policy` chooses it.
class ControlMethod {
 public:
  virtual ~ControlMethod() = default;

  /// Between `read_system` and `load_inputs`, once `system.time` is final.
  virtual void prepare(System& /*system*/) {}
  /// Whether runs with different seeds differ, even with perfect forecasts.
  virtual bool is_random() const { return false; }
  /// Whether it plans in one program, and so can take scenarios and everything else.
  virtual bool is_central() const { return false; }
  /// Whether its plans heed `PlanRequest::continuation`.
  virtual bool can_continue() const { return true; }
  /// Called once for each run, perhaps on several threads at once.
  virtual std::unique_ptr<Decider> decider(const System& system, const OptimiserSettings& settings,
                                           std::uint64_t seed) const = 0;
};

}  // namespace netwatt
