#pragma once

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

}  // namespace netwatt
