#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "netwatt/control.hpp"
#include "service/sources/feeds.hpp"

namespace netwatt::service {

/// Decides when a plan is due, has the controller make it, and keeps the controller's state on
/// disk.
class Dispatcher {
 public:
  /// Takes the state file's lock. Throws `InputError` if it is in use or damaged.
  Dispatcher(const std::string& state_path, ControllerOptions options, const RunOptions& run);

  /// Where a model without dates starts.
  void set_first_served(Seconds moment) { first_served_ = moment; }
  /// Makes a plan if there is none for `now`, or if an input has changed much.
  void keep_planned(Feeds& feeds, Seconds now);
  /// Makes a plan at once. Returns whether there is one.
  bool replan(Feeds& feeds, Seconds now);
  /// Drops the plan, so that the next call makes one.
  void forget_plan();
  /// A state that no source measures, for the next plan.
  void measure(const std::string& state, double value, Seconds now) {
    posted_[state] = {value, now};
  }
  /// Why these feeds would give no plan, or empty. It changes nothing.
  std::string trial(const Feeds& feeds, Seconds now) const;

  /// Null if the last try failed.
  const std::shared_ptr<const Result>& plan() const { return plan_; }
  const std::string& fault() const { return fault_; }
  const Value& state() const { return state_; }
  const Value& so_far() const { return so_far_; }
  long plans() const { return plans_; }
  long failures() const { return failures_; }
  double seconds() const { return seconds_; }

 private:
  struct Posted {
    double value;
    Seconds at;
  };

  Result step(const Feeds& feeds, Seconds now);

  StateFile file_;
  Value state_;
  ControllerOptions options_;
  RunOptions run_;
  std::optional<Controller> controller_;
  std::optional<Model> model_;  // The one that the controller has.
  Seconds first_served_ = 0;
  std::map<std::string, Posted> posted_;
  std::shared_ptr<const Result> plan_;
  std::string fault_;
  Value so_far_;
  Seconds tried_at_ = 0;
  Seconds due_at_ = 0;
  double spare_plans_ = 0;
  long plans_ = 0;
  long failures_ = 0;
  double seconds_ = 0;
};

}  // namespace netwatt::service
