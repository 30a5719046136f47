#pragma once

#include <vector>

#include "intervals/box.hpp"

namespace netwatt {

/// A kind of number in a program.
enum class Field { lower, upper, row_lower, row_upper, cost, quadratic, coefficient };

/// How far one number of the program moves as a coordinate goes from low to high.
struct Shift {
  Field field;
  int index;
  double amount;
};

/// How one coordinate enters the program.
struct Influence {
  enum class Kind {
    bounds,  ///< Linearly, in bounds alone: the least cost is convex in it.
    costs,   ///< Linearly, in costs alone: the least cost is concave in it.
    other,   ///< The shifts are only a local guide, and there may be none.
  };

  Kind kind = Kind::other;
  std::vector<Shift> shifts;
  double constant = 0;  ///< The shift of the objective's constant.
};

/// Finds each coordinate's influence by writing the program at several points and comparing. So
/// no device has to say how it uses its parameters.
std::vector<Influence> find_influences(Box& box);

}  // namespace netwatt
