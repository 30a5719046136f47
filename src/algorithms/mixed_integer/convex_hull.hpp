// The convex hull of complementarity, and sum-up rounding of its solution.
//
// For  0 ≤ a ≤ A,  0 ≤ b ≤ B  and  a b = 0,  the tightest convex constraint is  a / A + b / B ≤ 1:
// a device may at most take turns within a period. That bounds the cost far better than leaving the
// complementarity out. Rounding then gives each period one direction, so that the running total of
// the time in each direction stays within one period of the relaxed plan's.
//
// Sager, Bock and Diehl, "The integer approximation error in mixed-integer optimal control".

#pragma once

#include <span>

#include "algorithms/mixed_integer/master.hpp"

namespace netwatt {

/// The problem's program with the rows of the convex hull. They stand within the blocks, which stay
/// alike.
Program with_convex_hull(const Problem& problem);

/// Directions by which each device takes, over the periods, the turns that it takes within them in
/// `x`. Devices start at different points of that rhythm, so that a fleet's total stays smooth.
Decisions round_by_sum_up(const Problem& problem, std::span<const double> x);

}  // namespace netwatt
