// Changes to the program, and the values that follow from them.

#include "solver/simplex/dense_simplex.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solver/simplex/simplex_limits.hpp"

namespace netwatt {

DenseSimplex::DenseSimplex(Program program)
    : program_(std::move(program)),
      columns_(program_.variables()),
      basis_(columns_),
      widest_first_(columns_) {
  restart();
  std::iota(widest_first_.begin(), widest_first_.end(), 0);
  std::stable_sort(widest_first_.begin(), widest_first_.end(),
                   [&](int a, int b) { return upper_[a] - lower_[a] > upper_[b] - lower_[b]; });
}

// No row is tight, and each column is at the bound that its cost prefers.
void DenseSimplex::restart() {
  basis_.clear();
  const auto within_reach = [](const auto& columns, const auto& rows, std::vector<double>& all) {
    all.assign(columns.begin(), columns.end());
    all.insert(all.end(), rows.begin(), rows.end());
    for (double& limit : all) limit = std::clamp(limit, -dense::far, dense::far);
  };
  within_reach(program_.lower, program_.row_lower, lower_);
  within_reach(program_.upper, program_.row_upper, upper_);
  for (auto* list : {&value_, &dual_, &pivot_row_, &owed_}) list->assign(lower_.size(), 0);
  is_basic_.assign(columns_, 0);
  is_basic_.resize(lower_.size(), 1);
  are_costs_new_ = true;
}

void DenseSimplex::set_bounds(int variable, double low, double high) {
  program_.lower[variable] = low;
  program_.upper[variable] = high;
  bound(variable, low, high);
}

void DenseSimplex::set_row_bounds(int row, double low, double high) {
  program_.row_lower[row] = low;
  program_.row_upper[row] = high;
  bound(columns_ + row, low, high);
}

void DenseSimplex::set_cost(int variable, double cost) {
  program_.cost[variable] = cost;
  are_costs_new_ = true;
}

void DenseSimplex::set_coefficient(int row, int variable, double coefficient) {
  const auto columns = program_.column.begin();
  const auto entry =
      std::find(columns + program_.row_start[row], columns + program_.row_start[row + 1], variable);
  program_.coefficient[entry - columns] = coefficient;
  if (is_basic_[columns_ + row] == 0) restart();
}

void DenseSimplex::add_row(double low, std::span<const Term> terms, double high) {
  const int variable = columns_ + program_.add_row(low, terms, high);
  for (auto* list : {&lower_, &upper_, &value_, &dual_, &pivot_row_, &owed_}) list->push_back(0);
  is_basic_.push_back(1);
  bound(variable, low, high);
}

void DenseSimplex::delete_rows(std::span<const int> rows) {
  if (rows.empty()) return;
  const bool breaks_basis = std::any_of(rows.begin(), rows.end(),
                                        [&](int row) { return is_basic_[columns_ + row] == 0; });
  int kept = rows.front();
  for (int row = kept, first = program_.row_start[row]; row < program_.rows(); ++row) {
    const int begin = std::exchange(first, program_.row_start[row + 1]);
    if (!rows.empty() && rows.front() == row) {
      rows = rows.subspan(1);
      continue;
    }
    const int into = program_.row_start[kept];
    std::copy_n(program_.column.begin() + begin, first - begin, program_.column.begin() + into);
    std::copy_n(program_.coefficient.begin() + begin, first - begin,
                program_.coefficient.begin() + into);
    program_.row_start[kept + 1] = into + first - begin;
    for (auto* list : {&program_.row_lower, &program_.row_upper}) (*list)[kept] = (*list)[row];
    for (auto* list : {&lower_, &upper_, &value_, &dual_, &owed_}) {
      (*list)[columns_ + kept] = (*list)[columns_ + row];
    }
    is_basic_[columns_ + kept] = is_basic_[columns_ + row];
    if (is_basic_[columns_ + row] == 0) basis_.renumber(columns_ + row, columns_ + kept);
    ++kept;
  }
  program_.row_start.resize(kept + 1);
  program_.column.resize(program_.row_start[kept]);
  program_.coefficient.resize(program_.row_start[kept]);
  for (auto* list : {&program_.row_lower, &program_.row_upper}) list->resize(kept);
  for (auto* list : {&lower_, &upper_, &value_, &dual_, &pivot_row_, &owed_}) {
    list->resize(columns_ + kept);
  }
  is_basic_.resize(columns_ + kept);
  if (breaks_basis) restart();
}

void DenseSimplex::bound(int variable, double low, double high) {
  lower_[variable] = std::clamp(low, -dense::far, dense::far);
  upper_[variable] = std::clamp(high, -dense::far, dense::far);
  if (is_basic_[variable] == 0) rest_at_bound(variable);
}

// Puts a variable outside the basis where its reduced cost wants it; without one, at the nearer of
// its real bounds, or at 0. Returns whether it was there already.
bool DenseSimplex::rest_at_bound(int variable) {
  const double low = lower_[variable];
  const double high = upper_[variable];
  const double now = value_[variable];
  double wanted = dual_[variable] > 0 ? low : high;
  if (std::abs(dual_[variable]) <= dense::dual_tolerance) {
    const bool has_floor = low > -dense::far;
    const bool has_ceiling = high < dense::far;
    wanted = has_floor && (!has_ceiling || now - low <= high - now) ? low : has_ceiling ? high : 0;
  }
  if (wanted == now) return true;
  move(variable, wanted);
  return false;
}

void DenseSimplex::move(int variable, double value) {
  const double step = value - std::exchange(value_[variable], value);
  has_moved_far_ = has_moved_far_ || std::abs(step) > 1e-3 * dense::far;
  if (variable >= columns_) {
    owed_[variable] += step;
    return;
  }
  const auto tight = basis_.tight();
  for (int k = 0; k < basis_.size(); ++k) owed_[tight[k]] -= basis_.entries(k)[variable] * step;
}

// Lets the basic columns follow all moves since the last call.
void DenseSimplex::settle() {
  const auto tight = basis_.tight();
  const auto basic = basis_.basic();
  by_tight_row_.resize(tight.size());
  for (int k = 0; k < basis_.size(); ++k) by_tight_row_[k] = std::exchange(owed_[tight[k]], 0);
  for (int place = 0; place < basis_.size(); ++place) {
    const auto line = basis_.line(place);
    value_[basic[place]] +=
        std::inner_product(line.begin(), line.end(), by_tight_row_.begin(), 0.0);
  }
}

void DenseSimplex::solve(Solution& solution) {
  const bool was_warm = basis_.size() > 0;
  solution.outcome = iterate();
  if (solution.outcome == Outcome::stalled && was_warm) {
    restart();
    solution.outcome = iterate();
  }
  if (solution.outcome == Outcome::stalled) restart();
  solution.bound = -unlimited;
  if (solution.outcome != Outcome::optimal) return;
  solution.x.assign(value_.begin(), value_.begin() + columns_);
  solution.reduced_cost.assign(dual_.begin(), dual_.begin() + columns_);
  solution.row_dual.assign(dual_.begin() + columns_, dual_.end());
  solution.bound = solution.objective = std::transform_reduce(
      solution.x.begin(), solution.x.end(), program_.cost.begin(), program_.constant);
}

}  // namespace netwatt
