#pragma once

#include <span>
#include <vector>

#include "program/program.hpp"

namespace netwatt {

/// A simplex basis as its *tight* rows, as many *basic* columns, and the dense inverse of the
/// matrix in which they meet. Other rows, such as idle cuts, cost nothing here.
///
/// For tight rows T and basic columns C,  x_C = A[T, C]⁻¹ (activity_T − A[T, rest] x_rest).  This
/// is the explicit inverse of the working basis, or kernel. A pivot updates it by a Jordan
/// exchange, which may add or drop a row and a column (Stiefel, "An Introduction to Numerical
/// Mathematics").
///
/// Variables are numbered from the program's columns on through the activities of its rows.
class BasisInverse {
 public:
  explicit BasisInverse(int columns) : columns_(columns) {}

  int size() const { return size_; }
  std::span<const int> basic() const { return std::span(basic_).first(size_); }
  std::span<const int> tight() const { return std::span(tight_).first(size_); }
  /// How a basic column moves with each tight row.
  std::span<const double> line(int place) const { return std::span(lines_[place]).first(size_); }
  /// The coefficients of a tight row, for every column.
  const std::vector<double>& entries(int place) const { return entries_[place]; }

  void clear() { size_ = 0; }
  /// How a basic column or a loose row moves with each tight row. It lasts until the next call.
  std::span<const double> express(const Program& program, int variable);
  /// The variable that was expressed last leaves the basis. It moves by `pivot` with `entering`.
  void exchange(int leaving, int entering, double pivot);
  /// Follows a row that has another number since earlier ones were deleted.
  void renumber(int from, int to);

 private:
  void make_room();
  void border_with_column(int entering, int lines);
  void spread_row(const Program& program, int row, std::vector<double>& dense) const;

  int columns_;
  int size_ = 0;
  // Each has a spare place or more beyond `size_`.
  std::vector<int> basic_;
  std::vector<int> tight_;
  std::vector<std::vector<double>> lines_;
  std::vector<std::vector<double>> entries_;
};

}  // namespace netwatt
