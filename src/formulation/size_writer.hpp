// Sizes as variables of a program, which makes it a capacity expansion problem.
//
//   minimise    running cost + years × Σ (unit cost × S + fixed cost × built)
//   subject to  x(t) ≤ per_unit(t) × S     for each bound that is a size,
//               S = step × n,   S = 0 unless built,   with n whole and built 0 or 1.
//
// A size joins all periods and scenarios, so its variable lies outside every block, unless all its
// users are in one. Brown, Hörsch and Schlachtberger, "PyPSA: Python for Power System Analysis".

#pragma once

#include <span>

#include "formulation/window_writer.hpp"

namespace netwatt {

/// Writes the sizes that several blocks use. `by_cluster` tells whether the blocks are clusters.
void write_shared_sizes(WindowWriter& window, bool by_cluster);
/// Writes the sizes of these devices that have no variable yet.
void write_sizes_of(WindowWriter& window, std::span<const int> devices);
/// Once all devices are written: adds the limits on sizes, and settles who finds whole steps.
/// Refuses a size that its device has not used as a bound.
void finish_sizes(WindowWriter& window);

}  // namespace netwatt
