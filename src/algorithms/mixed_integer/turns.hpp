#pragma once

#include <span>

#include "algorithms/mixed_integer/master.hpp"

namespace netwatt {

/// The assembly's program, in which a device may at most take turns within a period:
///
///   one / its limit + other / its limit ≤ 1.
///
/// That is the tightest convex form of an exclusion, so it bounds the cost far better than the
/// relaxed program does. The new rows stand within the blocks, which stay alike.
Program program_with_turns(const Assembly& assembly);

/// Directions by which each device takes, over the periods, the turns that it takes within them in
/// `x`. Devices start at different points of that rhythm, so that a fleet's total stays smooth.
Decisions spread_turns(const Assembly& assembly, std::span<const double> x);

}  // namespace netwatt
