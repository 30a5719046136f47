// Constraint generation, also called the cutting-plane method or row generation.
//
// The problem is  minimise f(x) over x in X  with  g_k(x) ≤ 0  for every k in K,  where K is too
// large to write down: the tangents of a cone, the cuts of a future cost, the outages of a grid.
// Each round solves the relaxation with the constraints found so far, and a separation step adds
// some that its solution breaks. Every relaxation bounds the optimum from below, so the first
// solution that breaks nothing is optimal, and an infeasible relaxation proves infeasibility.
//
// Kelley, "The cutting-plane method for solving convex programs".

#pragma once

#include "program/solution.hpp"

namespace netwatt {

/// `solve()` solves the relaxation and returns its outcome. `separate()` adds constraints that this
/// solution breaks, and returns whether there were any. The result is the last outcome, or
/// `stalled` if constraints were still being added after `most_rounds`.
template <class Solve, class Separate>
Outcome generate_constraints(int most_rounds, const Solve& solve, const Separate& separate) {
  for (int round = 0; round < most_rounds; ++round) {
    const Outcome outcome = solve();
    if ((outcome != Outcome::optimal && outcome != Outcome::feasible) || !separate()) {
      return outcome;
    }
  }
  return Outcome::stalled;
}

}  // namespace netwatt
