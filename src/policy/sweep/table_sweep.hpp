#pragma once

#include "policy/learned.hpp"
#include "policy/sweep/state_space.hpp"

namespace netwatt {

/// Dynamic programming for stages of any shape: fills `learned` with tables, last period first, and
/// its bound with their estimate of the whole cost.
///
/// Each table's grid is laid over the states from which the rest is feasible, whose edge is found
/// exactly; so end conditions, however narrow, do not fall between its points.
void sweep_tables(const Stages& stages, const StateSpace& space, const SharedWork& work,
                  Learned& learned);

}  // namespace netwatt
