// Branch-and-bound over a few decisions of how much to build: whole steps, and whether at all.
//
// A node is the problem with narrower bounds on those decisions, and is solved as a whole. A count
// of steps at 2.4 gives the nodes ≤ 2 and ≥ 3. A size above zero whose fixed cost is not paid in
// full gives the nodes "size = 0" and "paid", which needs no bound on the size. The least cost is
// convex in the sizes and there are few of them, so few nodes are needed, and each can go to the
// interior point, which suits a long horizon far better than a simplex does.
//
// Dakin, "A tree-search algorithm for mixed integer programming problems".

#pragma once

#include "algorithms/lexicographic.hpp"
#include "base/deadline.hpp"

namespace netwatt {

struct InvestmentSearch {
  Deadline deadline;
  double gap;        ///< Relative; see `RunOptions::gap`.
  SolveStep solve;   ///< A node.
  SolveStep finish;  ///< The plan for the decisions found. It does not end at the deadline.
};

/// Finds the best plan in which the problem's `investments` are whole.
void search_investments(Problem& problem, const InvestmentSearch& search, Solution& solution);

/// Keeps the investments as they are in `x`.
void hold_investments(Overlay& held, std::span<const double> x);

}  // namespace netwatt
