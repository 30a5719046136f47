#pragma once

#include <vector>

#include "netwatt/markov_chain.hpp"
#include "netwatt/time.hpp"

namespace netwatt {

/// Where each period lies in the cycle that suits its length: the day for periods shorter than a
/// day, the year for weeks and months, and none otherwise.
struct Phases {
  int count = 1;
  std::vector<int> of_period;
};

Phases phases_of(const Timeline& time);

}  // namespace netwatt
