#pragma once

#include <limits>
#include <span>
#include <string>
#include <vector>

#include "netwatt/expression.hpp"

namespace netwatt {

/// The rotated second-order cone  weight x² ≤ u v,  u, v ≥ 0,  over distinct variables.
/// Without `v` it is the parabola  weight x² ≤ u.  Any second-order cone is a chain of these.
struct Cone {
  static constexpr int none = -1;
  int x = none;
  int u = none;
  int v = none;
  double weight = 1;  ///< Positive.
};

/// Counts of variables, rows and cones; also a position in a program that is being written.
struct Extent {
  int variables = 0;
  int rows = 0;
  int cones = 0;
  bool operator==(const Extent&) const = default;
};

/// A stretch of a program, such as a home, a scenario or a week. Its rows may use its own variables
/// and those outside every block, such as a size or the level of a store where two weeks meet. Its
/// cones use only its own. Rows outside every block may use any variable. Blocks of one pattern
/// are solved side by side, with the outside rows and variables as their border. They are a hint
/// for speed and never change the answer: a block that breaks these rules joins the border.
struct Block {
  Extent begin;
  Extent end;
  bool operator==(const Block&) const = default;
};

/// An optimisation program:
///
///   minimise    constant + Σ cost[j] x[j] + quadratic[j] x[j]²
///   subject to  row_lower ≤ A x ≤ row_upper,  lower ≤ x ≤ upper,  cones,  x[integers] whole.
///
/// Bounds may be infinite or equal. A row holds a variable at most once, and may be empty.
/// Coefficients may be zero, so that a pattern can stay the same while its values change.
struct Program {
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> cost;
  std::vector<double> quadratic;  ///< Not negative.
  double constant = 0;

  /// A by rows: row i has the entries from row_start[i] up to row_start[i + 1], in any order.
  std::vector<int> row_start = {0};
  std::vector<int> column;
  std::vector<double> coefficient;
  std::vector<double> row_lower;
  std::vector<double> row_upper;

  std::vector<Cone> cones;
  std::vector<int> integers;
  std::vector<Block> blocks;  ///< In order, without overlap.

  /// Either empty or one for each; only export and diagnosis pay for them.
  std::vector<std::string> variable_names;
  std::vector<std::string> row_names;

  int variables() const { return static_cast<int>(lower.size()); }
  int rows() const { return static_cast<int>(row_lower.size()); }
  Extent extent() const { return {variables(), rows(), static_cast<int>(cones.size())}; }

  int add_variable(double low, double high, double linear_cost = 0) {
    lower.push_back(low);
    upper.push_back(high);
    cost.push_back(linear_cost);
    quadratic.push_back(0);
    return variables() - 1;
  }
  /// Adds  low ≤ Σ terms ≤ high.  The terms name distinct variables.
  int add_row(double low, std::span<const Term> terms, double high);
  /// Adds  low ≤ expression ≤ high.
  int add_row(double low, const Expression& expression, double high) {
    return add_row(low - expression.constant(), expression.terms(), high - expression.constant());
  }
  /// Empties the program but keeps its memory, so that writing it again does not allocate.
  void clear();
  /// Drops the variables, rows and cones beyond `end`, which nothing else may refer to.
  void truncate(Extent end);

  std::span<const int> variables_of_row(int row) const {
    return std::span(column).first(row_start[row + 1]).subspan(row_start[row]);
  }
  double objective(std::span<const double> x) const;
  double row_activity(int row, std::span<const double> x) const;
};

}  // namespace netwatt
