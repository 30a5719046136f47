#pragma once

#include <span>

#include "program/largest.hpp"
#include "program/program.hpp"

namespace netwatt {

/// The size against which a variable's errors are judged: its range, or the largest value of the
/// whole solution if that is less.
inline double variable_scale(const Program& program, int variable, double largest) {
  const double range = program.upper[variable] - program.lower[variable];
  return range < largest ? range : largest;
}

/// The sum of the objective's terms without their signs, against which its errors are judged.
double size_of_costs(const Program& program, std::span<const double> x);

/// Whether `x` is as cheap as `other`, within a solver's accuracy.
bool costs_no_more(const Program& program, std::span<const double> x,
                   std::span<const double> other);

/// Moves values that lie within a solver's noise of a bound, or of zero, onto it, unless that
/// would break a row whose terms are all small.
void snap_to_bounds(const Program& program, std::span<double> x);

}  // namespace netwatt
