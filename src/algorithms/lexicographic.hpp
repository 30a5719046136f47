// Lexicographic (pre-emptive) optimisation: objectives in a strict order of importance.
//
//   X₀ = the feasible points,   X_k = the points of X_(k−1) that minimise f_k.
//
// Priorities among loads, the least violation of an infeasible plan, and the yardsticks of control
// are such objectives before the cost; each takes one call of `minimise_and_hold`. Ties are those
// after the cost, and go to `FaceMinimiser`, which need not keep the prices.
//
// X_k is held by the row  f_k(x) ≤ its least value.  That leaves a sliver without interior, so
// where prices do not matter, X_k is instead held by complementary slackness: every constraint with
// a dual other than zero is made an equality, which describes X_k exactly.
//
// Isermann, "Linear lexicographic optimization".

#pragma once

#include <functional>
#include <span>

#include "program/overlay.hpp"

namespace netwatt {

/// Solves a problem as it stands at the moment.
using SolveStep = std::function<void(Solution&)>;

enum class Hold {
  by_row,    ///< Later duals are those of the model with this one row more.
  by_duals,  ///< For an amount that is seldom zero. Later duals may have the wrong sign.
};

/// Minimises `amount` in place of the cost. If `solution` is then usable, `held` keeps the problem
/// to the plans of that least amount.
void minimise_and_hold(Overlay& held, std::span<const Term> amount, Hold hold,
                       const SolveStep& solve, Solution& solution);

/// Does so for each level of the problem's priorities, the highest first. The outcome is the worst
/// of theirs, and `optimal` if there are none.
Outcome hold_priorities(Overlay& held, const SolveStep& solve, Solution& solution);

}  // namespace netwatt
