#pragma once

#include <span>
#include <vector>

#include "program/program.hpp"
#include "solver/kkt/elimination.hpp"

namespace netwatt::solver {

/// The pattern of a block, or of the root, in its own numbering.
struct Outline {
  int variables = 0;
  int rows = 0;
  int links = 0;  ///< Rows of the root in which a block's variables appear.
  std::vector<Entry> entries;
  std::vector<Entry> link_entries;  ///< Their rows count links.
  std::vector<Cone> cones;
  std::vector<char> is_inequality;  ///< For each row.
  std::vector<char> is_free;        ///< For each variable; guides only speed and rounding.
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

/// An outline in the solver's form, A x = b within bounds, with the plan for its Newton system.
///
/// Most variables are eliminated first, as their block D of the system is diagonal. Free ones and
/// those in many rows are kept, which leaves the quasi-definite matrix
///
///   [ A D⁻¹ Aᵀ   Aₖ ]
///   [ Aₖᵀ       −Dₖ ]     over the nodes: rows, then kept variables, then links.
struct Shape {
  /// Variables and rows are padded to a multiple of `padding`. `cliques` are further pairs of rows
  /// that the matrix joins.
  Shape(Outline from, int padding, std::span<const Entry> cliques, bool allow_tail);

  int pivots() const { return plan.pivots; }
  std::span<const Entry> own_entries() const { return std::span(entries).first(first_link_entry); }
  std::span<const Entry> link_entries() const {
    return std::span(entries).subspan(first_link_entry);
  }

  Outline outline;
  int variables = 0;  ///< The outline's, a slack for each inequality, two for each cone, padding.
  int rows = 0;       ///< The outline's, two for each cone, padding.
  std::vector<Entry> entries;  ///< The outline's, the slacks', the cones', the links'.
  int first_link_entry = 0;
  std::vector<int> slack_rows;
  std::vector<ConeRows> cones;
  std::vector<int> kept;
  std::vector<char> is_law;  ///< See `find_laws`.

  std::vector<Product> products;
  std::vector<KeptEntry> kept_entries;
  std::vector<int> diagonal_slot;  ///< For each node.
  Elimination plan;

 private:
  void add_slacks();
  void add_cones();
  std::vector<Entry> list_terms();
};

}  // namespace netwatt::solver
