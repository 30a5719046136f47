#pragma once

#include <vector>

#include "solver/kkt/ordering.hpp"

namespace netwatt::solver {

/// Consecutive columns of the factor that share one pattern below their diagonal block.
struct Supernode {
  int first;     ///< Position of the first column.
  int width;     ///< Columns.
  int height;    ///< Rows, the diagonal block included.
  int relative;  ///< Where its part of `Elimination::relative` starts.
};

/// The plan for factoring one symmetric pattern as L D Lᵀ: all that does not depend on values.
///
/// This is the symbolic phase of a sparse Cholesky factorisation with static pivots. Eliminating
/// column k sets  lᵢₖ = aᵢₖ / aₖₖ  and  aᵢⱼ −= lᵢₖ aⱼₖ  for all i and j below it, and the plan says
/// where each such entry is stored. Davis, "Direct Methods for Sparse Linear Systems", chapter 4.
///
/// A node is a row and column of the matrix, and its position is its turn to be eliminated. The
/// positions fall in three ranges:
///   - the head, short columns whose updates are listed one by one;
///   - the tail, long columns that are factored as dense supernodes;
///   - the border, which is not eliminated and so is left holding a Schur complement.
/// A plan has a tail or a border, never both.
struct Elimination {
  Elimination() = default;
  /// `order` lists the nodes of `graph`, ending with the `border` nodes that form the border.
  Elimination(const Graph& graph, std::vector<int> order, int border, bool allow_tail);

  int nodes() const { return count_of(node_at); }
  int slots() const { return start.back(); }
  /// Where the matrix entry that joins two nodes is stored.
  int slot(int node, int other) const;

  int head = 0;    ///< The end of the head.
  int pivots = 0;  ///< The end of the tail.
  std::vector<int> node_at;
  std::vector<int> position_of;

  /// The lower triangle by columns, in positions, each column starting with its diagonal.
  std::vector<int> start = {0};
  std::vector<int> row;

  /// For each head column, each entry i below the diagonal and each j ≥ i: the slot of (j, i).
  std::vector<int> update_slot;
  /// The head's entries of L outside the border, as nodes, column by column.
  std::vector<Entry> head_entries;
  /// For each head column, how many of `head_entries` it has.
  std::vector<int> head_count;
  /// Whether L has so few entries in the border that they are worth keeping, and if so, those.
  bool keeps_border_factor = false;
  std::vector<Entry> border_entries;

  std::vector<Supernode> supernodes;
  /// For each supernode and each later one that it updates: the place of its remaining rows among
  /// the rows of that one.
  std::vector<int> relative;
  /// For each tail position, the first position of its supernode.
  std::vector<int> leader;
};

}  // namespace netwatt::solver
