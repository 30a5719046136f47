// People write 1e9 for "no limit". An interior point heads for the middle of such a range, and then
// loses the numbers that matter in the rounding errors of those that do not.

#pragma once

#include <span>

#include "program/program.hpp"

namespace netwatt {

/// The magnitude from which a program's bounds are far, or `unlimited` if none is. Far is beyond
/// the first gap of three orders of magnitude above `size` and above all that the program's bounds
/// force to be nonzero.
double far_threshold(const Program& program, double size = 0);

/// Makes `relaxed` the program without its bounds of the magnitude `far` and more.
void without_far_bounds(const Program& program, double far, Program& relaxed);

bool keeps_far_bounds(const Program& program, double far, std::span<const double> x);

}  // namespace netwatt
