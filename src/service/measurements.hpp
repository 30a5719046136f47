#pragma once

#include <map>
#include <string>
#include <vector>

#include "service/sources/feeds.hpp"

namespace netwatt::service {

/// A posted map of measurements that has been checked, and can be applied and taken back.
class Measurements {
 public:
  /// `state` is the controller's. Throws `InputError` if a name or a value is wrong.
  Measurements(const Value& posted, Feeds& feeds, const Value& state, Seconds now);

  /// Puts them into the feeds. A second call restores the feeds.
  void swap_feeds();
  /// States that no source measures.
  const std::map<std::string, double>& states() const { return states_; }
  /// Whether they hold a state or a change that a plan should start from at once.
  bool call_for_plan() const { return call_for_plan_; }

 private:
  std::vector<std::pair<Feed*, Feed>> feeds_;
  std::map<std::string, double> states_;
  bool call_for_plan_ = false;
};

}  // namespace netwatt::service
