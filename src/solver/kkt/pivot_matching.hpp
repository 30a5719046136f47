#pragma once

#include <span>
#include <vector>

#include "solver/kkt/kkt_structure.hpp"

namespace netwatt::solver {

/// Changes an order of elimination a little so that rows do not meet pivots of zero.
///
/// A row's pivot is positive only if a variable that is already eliminated is left over for it. At
/// a bus without generators, the flows are used up by the lines' rows, and the balance has none
/// until the bus's angle is eliminated. So rows are matched to variables in turn, and a row that
/// finds none has the next kept variable within its reach moved in front of it. This is a maximum
/// transversal by augmenting paths: Duff, "On algorithms for obtaining a maximum transversal".
std::vector<int> with_sound_pivots(const KktStructure& structure, std::span<const int> order);

}  // namespace netwatt::solver
