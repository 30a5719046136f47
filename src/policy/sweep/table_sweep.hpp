// Stochastic dynamic programming on a grid, by backward induction over Bellman's equation
//
//   V_t(x) = ρ[ min  c_t(u, ω) + V_(t+1)(x') ],
//
// where ρ is the expectation or a measure of risk over the draws ω. V_t is kept as a table for each
// combination of the discrete states, and is interpolated in the continuous ones, so it need not be
// convex. Decisions are not put on a grid: each minimum is found by branch and bound.
//
// Bertsekas, "Dynamic Programming and Optimal Control", volume 1.

#pragma once

#include "policy/learned.hpp"
#include "policy/sweep/state_space.hpp"

namespace netwatt {

/// Fills `learned` with tables, last period first, and its bound with their estimate of the whole
/// cost.
///
/// Each table's grid is laid over the states from which the rest is feasible, whose edge is found
/// exactly; so end conditions, however narrow, do not fall between its points.
void sweep_tables(const Stages& stages, const StateSpace& space, const SharedWork& work,
                  Learned& learned);

}  // namespace netwatt
