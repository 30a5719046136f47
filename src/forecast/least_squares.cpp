#include "forecast/least_squares.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>

namespace netwatt {
namespace {

// Eigen stores by columns, so it sees each matrix transposed.
using Factor = Eigen::LLT<Eigen::MatrixXd, Eigen::Lower>;

Factor factor_with_ridge(std::span<const double> symmetric, int size) {
  Eigen::MatrixXd matrix = Eigen::Map<const Eigen::MatrixXd>(symmetric.data(), size, size);
  const double floor = 1e-14 * matrix.diagonal().maxCoeff() + 1e-200;
  for (int i = 0; i < size; ++i) matrix(i, i) += 1e-9 * matrix(i, i) + floor;
  return Factor(matrix);
}

}  // namespace

std::vector<double> solve_normal_equations(std::span<const double> gram, int size,
                                           std::span<const double> right) {
  const auto columns = static_cast<Eigen::Index>(right.size()) / size;
  Eigen::MatrixXd solution =
      Eigen::Map<const Eigen::MatrixXd>(right.data(), columns, size).transpose();
  factor_with_ridge(gram, size).solveInPlace(solution);
  std::vector<double> result(right.size());
  Eigen::Map<Eigen::MatrixXd>(result.data(), columns, size) = solution.transpose();
  return result;
}

std::vector<double> covariance_root(std::span<const double> covariance, int size) {
  const Eigen::MatrixXd lower = factor_with_ridge(covariance, size).matrixL();
  return {lower.data(), lower.data() + lower.size()};
}

}  // namespace netwatt
