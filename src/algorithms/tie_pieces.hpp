#pragma once

#include <span>
#include <vector>

#include "program/optimal_face.hpp"
#include "solver/interior_point/interior_point.hpp"

namespace netwatt {

/// What a variable x counts in the choice among equal plans:  linear × x + magnitude × |x|.
struct TieWeight {
  double linear = 0;
  double magnitude = 0;
};

/// The point of the optimal face around `x` whose weights sum to the least. The face of a long plan
/// falls into many small pieces, which are solved apart. One whose solve fails stays as it is.
std::vector<double> settle_in_pieces(const Program& program, const OptimalFace& face,
                                     std::span<const double> x, std::vector<TieWeight> weights,
                                     InteriorPointSettings settings);

}  // namespace netwatt
