#pragma once

#include <span>
#include <vector>

#include "program/program.hpp"
#include "solver/kkt/elimination.hpp"

namespace netwatt::solver {

/// The pattern of a block, or of the root, in its own numbering.
struct SparsityPattern {
  int variables = 0;
  int rows = 0;
  /// Of a block: the root's rows that use its variables, then the root's variables that it uses.
  int links = 0;
  std::vector<Entry> entries;
  std::vector<Entry> link_entries;    ///< Their rows count links.
  std::vector<Entry> border_entries;  ///< Their columns count links.
  /// Where `entries` and then `border_entries` stand in the block; empty without the latter.
  std::vector<int> entry_offsets;
  /// Of the root, whose first variables are in the border: how many entries each has in blocks.
  std::vector<int> border_uses;
  std::vector<Cone> cones;
  std::vector<char> is_inequality;  ///< For each row.
  std::vector<char> is_free;        ///< For each variable; guides only speed and rounding.

  /// With two for each cone, rounded up to a multiple of `padding`.
  int padded_rows(int padding) const;
};

/// The cone  w x² / v ≤ u  is written, about the current ratio r = x / v, as two rows
///
///   x − r v − offset = 0,     u − 2 w r x + w r² v − slack = w offset² / v,     slack ≥ 0.
///
/// The offset is zero at the current point, so the rows are linear to first order, and the cone's
/// curvature is a diagonal term on the offset. A parabola has v = 1.
struct ConeRows {
  Cone cone;
  int offset;  ///< The slack is the next variable.
  int row;     ///< The first of the two.
  int entry;   ///< The first of its entries, in the order of `Place`.

  enum Place {
    x_in_offset,
    minus_offset,
    u_in_slack,
    x_in_slack,
    minus_slack,
    v_in_offset,
    v_in_slack
  };
  int slack() const { return offset + 1; }
};

/// One term a[first] a[second] / D[variable] of an entry of A D⁻¹ Aᵀ off its diagonal.
struct Product {
  int slot;
  int first;
  int second;
  int variable;
};

/// An entry of A in the column of a kept variable.
struct KeptEntry {
  int slot;
  int entry;
  int row_node;
  int variable;  ///< Among the kept.
};

/// The symbolic KKT structure of a block or of the root: all that does not depend on values.
///
/// Slacks and `ConeRows` bring the pattern to the form  A x = b  within bounds, whose Newton
/// equations are  D dx − Aᵀ dy = r_dual,  A dx = r_primal.  D is diagonal, so most variables are
/// eliminated first, which gives the normal equations. The others are *kept*: angles, whose D is
/// nearly zero, and variables in many rows or in the border, which would fill the matrix. That
/// leaves a partly reduced augmented system,
///
///   [ A D⁻¹ Aᵀ   Aₖ ] [ dy  ]   [ r_primal − A D⁻¹ r_dual ]
///   [ Aₖᵀ       −Dₖ ] [ dxₖ ] = [ −r_dualₖ                ],
///
/// over the *nodes*: rows, then kept variables, then links. Wright, "Primal-Dual Interior-Point
/// Methods", chapter 11.
struct KktStructure {
  /// Variables and rows are padded to a multiple of `padding`. `cliques` are further pairs of nodes
  /// that the matrix joins.
  KktStructure(SparsityPattern from, int padding, std::span<const Entry> cliques, bool allow_tail);

  int pivots() const { return plan.pivots; }
  std::span<const Entry> own_entries() const { return std::span(entries).first(first_link_entry); }
  std::span<const Entry> link_entries() const {
    return std::span(entries).subspan(first_link_entry);
  }
  std::size_t coefficients() const { return entries.size() + pattern.border_entries.size(); }
  int border_variables() const { return count_of(pattern.border_uses); }

  SparsityPattern pattern;
  int variables = 0;  ///< The pattern's, a slack for each inequality, two for each cone, padding.
  int rows = 0;       ///< The pattern's, two for each cone, padding.
  /// The pattern's, the slacks', the cones', the links'. Among the coefficients, those of
  /// `SparsityPattern::border_entries` follow.
  std::vector<Entry> entries;
  int first_link_entry = 0;
  std::vector<int> slack_rows;
  std::vector<ConeRows> cones;
  std::vector<int> kept;
  std::vector<char> is_dc_flow;  ///< See `find_dc_flow_equations`.

  std::vector<Product> products;
  std::vector<KeptEntry> kept_entries;
  std::vector<int> border_slots;   ///< For each border entry.
  std::vector<int> diagonal_slot;  ///< For each node.
  Elimination plan;

 private:
  void add_slacks();
  void add_cones();
  std::vector<Entry> list_terms();
};

}  // namespace netwatt::solver
