#pragma once

#include <vector>

#include "solver/kkt/kkt_structure.hpp"

namespace netwatt::solver {

/// The order in which to eliminate the nodes of a structure, whose matrix has the pattern `graph`.
///
/// Free variables need care, since they have next to nothing on the diagonal. In a grid, the sound
/// order takes each line's DC flow equation  reactance × flow = θ_from − θ_to  first. That leaves
/// the susceptance matrix B between the angles and the balances, and each bus is then eliminated as
/// a static 2 × 2 pivot,
///
///   [ −Dθ   Bᵢᵢ ]
///   [ Bᵢᵢ    M  ],
///
/// whose determinant is far from zero even if Dθ and M vanish. Only the graph of buses is ordered
/// for fill, as in Duff and Pralet, "Strategies for scaling and pivoting for sparse symmetric
/// indefinite problems".
std::vector<int> choose_pivots(const KktStructure& structure, const Graph& graph);

/// For each row, whether it is a DC flow equation: it ties a bounded variable to two free ones,
/// such as angles, that are in no longer row.
std::vector<char> find_dc_flow_equations(const SparsityPattern& pattern);

}  // namespace netwatt::solver
