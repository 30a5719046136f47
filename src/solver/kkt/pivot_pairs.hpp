#pragma once

#include <vector>

#include "solver/kkt/shape.hpp"

namespace netwatt::solver {

/// The order in which to eliminate the nodes of a shape, whose matrix has the pattern `graph`.
///
/// Free variables need care, since they have next to nothing on the diagonal. In a grid, the sound
/// order takes each line's angle law first, and then each bus's angle and balance as a pair. That
/// also leaves only the graph of buses to be ordered for fill.
std::vector<int> choose_pivots(const Shape& shape, const Graph& graph);

/// For each row, whether it is a law: it ties a bounded variable to two free ones, such as
/// angles, that are in no longer row.
std::vector<char> find_laws(const Outline& outline);

}  // namespace netwatt::solver
