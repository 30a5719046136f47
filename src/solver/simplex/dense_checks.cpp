// How `DenseSimplex` checks its answers against the program, and mends what rounding has done.

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/simplex/dense_simplex.hpp"
#include "solver/simplex/simplex_limits.hpp"

namespace netwatt {
namespace {

// As shares of the numbers that are summed.
constexpr double row_rounding = 1e-14;
constexpr double dual_rounding = 1e-13;
// A program that misses by less is left to a solver whose tolerance may let it pass.
constexpr double clear_infeasibility = 1e-6;

}  // namespace

// Whether the tight rows hold. What they lack is owed, so that `settle` refines the solution.
bool DenseSimplex::confirm_rows() {
  const int* columns = program_.column.data();
  const double* coefficients = program_.coefficient.data();
  bool all_hold = true;
  for (const int variable : basis_.tight()) {
    const int row = variable - columns_;
    double lack = value_[variable];
    double size = 1;
    for (int k = program_.row_start[row], end = program_.row_start[row + 1]; k < end; ++k) {
      const double term = coefficients[k] * value_[columns[k]];
      lack -= term;
      size += std::abs(term);
    }
    owed_[variable] = lack;
    all_hold = all_hold && std::abs(lack) <= row_rounding * size;
  }
  return all_hold;
}

// Works out the reduced costs from the rows' duals. Returns whether those of the basic columns are
// 0, and else refines the duals.
bool DenseSimplex::correct_duals() {
  std::copy(program_.cost.begin(), program_.cost.end(), dual_.begin());
  const int* columns = program_.column.data();
  const double* coefficients = program_.coefficient.data();
  const auto tight = basis_.tight();
  double size = 1;
  for (const int variable : tight) {
    const int row = variable - columns_;
    const double dual = dual_[variable];
    size += std::abs(dual);
    for (int k = program_.row_start[row], end = program_.row_start[row + 1]; k < end; ++k) {
      dual_[columns[k]] -= dual * coefficients[k];
    }
  }
  bool all_vanish = true;
  for (int place = 0; place < basis_.size(); ++place) {
    const double left = std::exchange(dual_[basis_.basic()[place]], 0);
    if (std::abs(left) <= dual_rounding * size) continue;
    all_vanish = false;
    const auto line = basis_.line(place);
    for (int k = 0; k < basis_.size(); ++k) dual_[tight[k]] += left * line[k];
  }
  return all_vanish;
}

// Whether every variable outside the basis is at the bound that its true reduced cost wants.
bool DenseSimplex::confirm_duals() {
  bool is_exact = false;
  for (int round = 0; round < 4 && !is_exact; ++round) is_exact = correct_duals();
  bool all_rest = true;
  const auto check = [&](int variable) {
    const double dual = dual_[variable];
    const double wanted = dual > 0 ? lower_[variable] : upper_[variable];
    if (value_[variable] == wanted && std::abs(wanted) < dense::far) return;
    if (is_basic_[variable] == 0) all_rest = rest_at_bound(variable) && all_rest;
  };
  for (int column = 0; column < columns_; ++column) check(column);
  for (const int row : basis_.tight()) check(row);
  are_duals_confirmed_ = is_exact;
  return is_exact && all_rest;
}

// The pivots take for granted that no bounds cross, and that none is `far`.
bool DenseSimplex::is_within_bounds() const {
  bool all_are = true;
  for (std::size_t k = 0; k < value_.size(); ++k) {
    const double size = std::abs(value_[k]);
    const double excess = std::max(lower_[k] - value_[k], value_[k] - upper_[k]);
    all_are &= size < dense::far / 2;
    all_are &= excess <= dense::primal_tolerance + dense::primal_rounding * size;
  }
  return all_are;
}

// The pivot row is a sum of the program's rows, so  Σ entry × variable = 0  at every solution,
// whatever the inverse's errors. That cannot be if the bounds keep the sum to one side.
bool DenseSimplex::proves_infeasible(int leaving) const {
  double least = 0;
  double most = 0;
  const auto add = [&](double entry, double low, double high) {
    if (entry == 0 || (std::abs(entry) < 1e-12 && std::isinf(high - low))) return;
    least += entry * (entry > 0 ? low : high);
    most += entry * (entry > 0 ? high : low);
  };
  const auto add_row = [&](double entry, int row) {
    add(entry, program_.row_lower[row], program_.row_upper[row]);
  };
  for (int j = 0; j < columns_; ++j) add(pivot_row_[j], program_.lower[j], program_.upper[j]);
  for (const int variable : basis_.tight()) add_row(pivot_row_[variable], variable - columns_);
  if (leaving >= columns_) add_row(-1, leaving - columns_);
  return least > clear_infeasibility || most < -clear_infeasibility;
}

// Gaussian elimination with partial pivoting: each tight row in turn takes one of the basic
// columns.
void DenseSimplex::invert_afresh() {
  const std::vector<int> tight(basis_.tight().begin(), basis_.tight().end());
  std::vector<int> waiting(basis_.basic().begin(), basis_.basic().end());
  basis_.clear();
  for (const int row : tight) {
    find_pivot_row(row);
    const auto best = std::max_element(waiting.begin(), waiting.end(), [&](int a, int b) {
      return std::abs(pivot_row_[a]) < std::abs(pivot_row_[b]);
    });
    if (!(std::abs(pivot_row_[*best]) > 1e-3 * dense::least_pivot)) {
      restart();
      break;
    }
    basis_.exchange(row, *best, pivot_row_[*best]);
    waiting.erase(best);
  }
  confirm_duals();
  confirm_rows();
}

}  // namespace netwatt
