#pragma once

#include <span>
#include <vector>

namespace netwatt {

// Matrices are stored row by row. Of a symmetric one only the upper triangle is read.

/// Solves  gram × result = right,  where `gram` has `size` rows. A slight ridge settles regressors
/// that repeat each other.
std::vector<double> solve_normal_equations(std::span<const double> gram, int size,
                                           std::span<const double> right);

/// An upper triangular U with  UᵀU = covariance,  which may be singular.
std::vector<double> covariance_root(std::span<const double> covariance, int size);

/// target += factor × source, as far as `target` reaches.
inline void add_multiple(std::span<double> target, double factor, const double* source) {
  for (std::size_t k = 0; k < target.size(); ++k) target[k] += factor * source[k];
}

/// Adds  row × rowᵀ  to the upper triangle of `sum`.
inline void add_outer_product(std::span<double> sum, std::span<const double> row) {
  const std::size_t size = row.size();
  for (std::size_t i = 0; i < size; ++i) {
    add_multiple(sum.subspan(i * size + i, size - i), row[i], &row[i]);
  }
}

}  // namespace netwatt
