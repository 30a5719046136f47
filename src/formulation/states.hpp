#pragma once

#include <limits>
#include <string>
#include <vector>

#include "netwatt/window.hpp"

namespace netwatt {

struct StateValue {
  std::string name;
  int index = 0;
  double value = 0;

  bool is(StateKey key) const { return index == key.index && name == key.name; }
};

/// What is remembered between periods, by owner: the devices first, then the limits. An owner
/// falls back on its initial value for any state that is not there.
using States = std::vector<std::vector<StateValue>>;

/// Null if the state is not there.
inline const StateValue* find_state(const States* states, int owner, StateKey key) {
  if (states == nullptr || owner >= std::ssize(*states)) return nullptr;
  for (const StateValue& state : (*states)[owner]) {
    if (state.is(key)) return &state;
  }
  return nullptr;
}

/// What follows a plan that ends before its run does.
struct Continuation {
  static constexpr int never = std::numeric_limits<int>::max();

  /// What a unit of some states is worth at the plan's end, in place of their terminal costs.
  States worth;
  int run_end =
      never;  ///< The stores' end conditions hold there, and the plan keeps them in reach.
};

}  // namespace netwatt
