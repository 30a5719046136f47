// The iterations of `DenseSimplex`.

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/simplex/dense_simplex.hpp"
#include "solver/simplex/simplex_limits.hpp"

namespace netwatt {
namespace {

constexpr int most_repairs = 12;
constexpr int repairs_between_inversions = 3;
constexpr double harris_tolerance = 1e-9;

}  // namespace

// A check that fails also mends what it found, so the iterations can go on.
Outcome DenseSimplex::iterate() {
  if (std::exchange(are_costs_new_, false)) confirm_duals();
  const int most_pivots = 200 + 20 * program_.rows();
  for (int pivots = 0, repairs = 0; pivots < most_pivots && repairs < most_repairs;) {
    settle();
    if (std::exchange(has_moved_far_, false) && !confirm_rows()) settle();
    const int leaving = most_violated();
    if (leaving < 0) {
      if (confirm_rows() && (are_duals_confirmed_ || confirm_duals())) {
        return is_within_bounds() ? Outcome::optimal : Outcome::stalled;
      }
    } else {
      const double below = lower_[leaving] - value_[leaving];
      const double direction = below > 0 ? 1 : -1;
      find_pivot_row(leaving);
      const int entering =
          ratio_test(direction, std::max(below, value_[leaving] - upper_[leaving]));
      if (entering >= 0) {
        pivot(leaving, entering, direction);
        ++pivots;
        continue;
      }
      if (proves_infeasible(leaving)) return Outcome::infeasible;
      confirm_rows();
    }
    if (++repairs % repairs_between_inversions == 0) invert_afresh();
  }
  return Outcome::stalled;
}

// Also brings the activities of the loose rows up to date. -1 if all are within their bounds.
int DenseSimplex::most_violated() {
  int worst = -1;
  double largest = dense::primal_tolerance;
  const auto consider = [&](int variable, double value) {
    const double violation = std::max(lower_[variable] - value, value - upper_[variable]);
    if (violation <= largest || violation <= dense::primal_rounding * std::abs(value)) return;
    largest = violation;
    worst = variable;
  };
  for (const int column : basis_.basic()) consider(column, value_[column]);
  const int* starts = program_.row_start.data();
  const int* columns = program_.column.data();
  const double* coefficients = program_.coefficient.data();
  double* values = value_.data();
  for (int row = 0, rows = program_.rows(); row < rows; ++row) {
    if (is_basic_[columns_ + row] == 0) continue;
    double sum = 0;
    for (int k = starts[row]; k < starts[row + 1]; ++k) sum += coefficients[k] * values[columns[k]];
    consider(columns_ + row, values[columns_ + row] = sum);
  }
  return worst;
}

// The basic columns' entries come out as 0, and a leaving column's as −1, but for rounding.
void DenseSimplex::find_pivot_row(int leaving) {
  const auto weights = basis_.express(program_, leaving);
  double* entries = pivot_row_.data();
  const auto add_row = [&](int row, double factor) {
    const int* columns = program_.column.data();
    const double* coefficients = program_.coefficient.data();
    for (int k = program_.row_start[row], end = program_.row_start[row + 1]; k < end; ++k) {
      entries[columns[k]] += factor * coefficients[k];
    }
  };
  std::fill_n(entries, columns_, 0);
  if (leaving >= columns_) add_row(leaving - columns_, 1);
  const auto tight = basis_.tight();
  for (int k = 0; k < basis_.size(); ++k) {
    entries[tight[k]] = weights[k];
    if (weights[k] != 0) add_row(tight[k] - columns_, -weights[k]);
  }
}

// Those that can move so as to bring the leaving variable towards its bound, as far as the first
// that is enough alone. Wide columns come first, so that most others fail a single cheap test.
void DenseSimplex::gather_candidates(double direction, double violation) {
  candidates_.clear();
  double longest = unlimited;
  const auto consider = [&](int variable) {
    const double entry = direction * pivot_row_[variable];
    const double other = entry > 0 ? upper_[variable] : lower_[variable];
    const double room = other - value_[variable];
    if (std::abs(entry) < dense::least_pivot || room == 0 || is_basic_[variable] != 0)
      return longest;
    const double inverse = 1 / entry;
    const double ratio = dual_[variable] * inverse;
    const double last_ratio = ratio + harris_tolerance * std::abs(inverse);
    const double reach = std::abs(other) < dense::far ? room * entry : unlimited;
    candidates_.push_back({variable, ratio, last_ratio, reach});
    return reach >= violation ? std::min(longest, std::max(0.0, last_ratio)) : longest;
  };
  for (const int row : basis_.tight()) longest = consider(row);
  const double* entries = pivot_row_.data();
  const double* duals = dual_.data();
  for (const int column : widest_first_) {
    if (std::abs(duals[column]) - dense::dual_tolerance < longest * std::abs(entries[column])) {
      longest = consider(column);
    }
  }
  std::erase_if(candidates_, [&](const Candidate& each) { return !(each.ratio <= longest); });
}

// Groups of nearly equal ratio go to their other bounds for as long as that is not enough. Of the
// group that is, the largest entry is the pivot. -1, with nothing changed, if there is none.
int DenseSimplex::ratio_test(double direction, double violation) {
  gather_candidates(direction, violation);
  for (auto passed = candidates_.begin(); passed != candidates_.end();) {
    const auto group = passed;
    double step = unlimited;
    for (auto each = group; each != candidates_.end(); ++each)
      step = std::min(step, each->last_ratio);
    for (auto each = group; each != candidates_.end(); ++each) {
      if (each->ratio > step) continue;
      violation -= each->reach;
      std::iter_swap(each, passed++);
    }
    if (violation > dense::primal_tolerance) continue;
    for (auto each = candidates_.begin(); each != group; ++each) {
      const int variable = each->variable;
      move(variable, direction * pivot_row_[variable] > 0 ? upper_[variable] : lower_[variable]);
    }
    const auto by_size = [&](const Candidate& a, const Candidate& b) {
      return std::abs(pivot_row_[a.variable]) < std::abs(pivot_row_[b.variable]);
    };
    return std::max_element(group, passed, by_size)->variable;
  }
  return -1;
}

void DenseSimplex::pivot(int leaving, int entering, double direction) {
  const double step = direction * std::max(0.0, direction * dual_[entering] / pivot_row_[entering]);
  double* duals = dual_.data();
  const double* entries = pivot_row_.data();
  for (int column = 0; column < columns_; ++column) duals[column] -= step * entries[column];
  for (const int row : basis_.tight()) duals[row] -= step * entries[row];
  duals[entering] = 0;
  duals[leaving] = step;
  are_duals_confirmed_ = false;

  if (leaving >= columns_) {
    // Its activity dates from before the ratio test's moves.
    value_[leaving] = program_.row_activity(leaving - columns_, value_);
    owed_[leaving] = 0;
  }
  basis_.exchange(leaving, entering, entries[entering]);
  is_basic_[entering] = 1;
  is_basic_[leaving] = 0;
  move(leaving, direction > 0 ? lower_[leaving] : upper_[leaving]);
}

}  // namespace netwatt
