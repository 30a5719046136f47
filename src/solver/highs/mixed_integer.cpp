// `solve_mixed_integer`, and the change of units that it makes.

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/statistics.hpp"
#include "solver/highs/highs.hpp"

namespace netwatt {
namespace {

// The power of two that, as a unit, brings the median of the sizes other than zero and infinity
// between 1 and 1000.
double convenient_unit(std::vector<double> sizes) {
  const double size = median_size(std::move(sizes));
  return std::exp2(std::round(std::log2(size / std::clamp(size, 1.0, 1e3))));
}

// The whole variables, and those that an equation with small whole coefficients ties to them.
std::vector<bool> find_counts(const Program& program) {
  std::vector<bool> is_count(program.variables());
  for (const int j : program.integers) is_count[j] = true;
  for (int row = 0; row < program.rows(); ++row) {
    bool has_count = false;
    bool is_tally = program.row_lower[row] == program.row_upper[row];
    for (int k = program.row_start[row]; is_tally && k < program.row_start[row + 1]; ++k) {
      const double a = program.coefficient[k];
      has_count = has_count || is_count[program.column[k]];
      is_tally = a == std::round(a) && std::abs(a) <= 1e3;
    }
    for (int k = program.row_start[row]; is_tally && has_count && k < program.row_start[row + 1];
         ++k) {
      is_count[program.column[k]] = true;
    }
  }
  return is_count;
}

// Counts, and the rows among them, have no unit.
class UnitChange {
 public:
  explicit UnitChange(const Program& program)
      : is_count_(find_counts(program)), is_unitless_row_(program.rows(), true) {
    std::vector<double> sizes;
    for (int j = 0; j < program.variables(); ++j) {
      if (!is_count_[j]) sizes.insert(sizes.end(), {program.lower[j], program.upper[j]});
    }
    for (int row = 0; row < program.rows(); ++row) {
      for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
        is_unitless_row_[row] = is_unitless_row_[row] && is_count_[program.column[k]];
      }
      if (!is_unitless_row_[row])
        sizes.insert(sizes.end(), {program.row_lower[row], program.row_upper[row]});
    }
    power_ = convenient_unit(std::move(sizes));
    std::vector<double> costs = program.cost;
    for (int j = 0; j < program.variables(); ++j) costs[j] *= of_variable(j);
    money_ = convenient_unit(std::move(costs));
  }

  double of_variable(int j) const { return is_count_[j] ? 1 : power_; }
  double money() const { return money_; }

  void apply(Program& program) const {
    for (int j = 0; j < program.variables(); ++j) {
      program.lower[j] /= of_variable(j);
      program.upper[j] /= of_variable(j);
      program.cost[j] *= of_variable(j) / money_;
    }
    program.constant /= money_;
    for (int row = 0; row < program.rows(); ++row) {
      if (is_unitless_row_[row]) continue;
      program.row_lower[row] /= power_;
      program.row_upper[row] /= power_;
      for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
        program.coefficient[k] *= of_variable(program.column[k]) / power_;
      }
    }
  }

 private:
  std::vector<bool> is_count_;
  std::vector<bool> is_unitless_row_;
  double power_ = 1;
  double money_ = 1;
};

}  // namespace

Solution solve_mixed_integer(Program program, HighsSettings settings) {
  const UnitChange units(program);
  units.apply(program);
  std::vector<double> start(settings.start.begin(), settings.start.end());
  for (int j = 0; j < std::ssize(start); ++j) start[j] /= units.of_variable(j);
  settings.start = start;
  if (settings.on_progress) {
    settings.on_progress = [&units, report = settings.on_progress](double cost, double bound) {
      report(cost * units.money(), bound * units.money());
    };
  }
  settings.target /= units.money();

  Solution solution = solve_with_highs(program, settings);
  for (int j = 0; j < std::ssize(solution.x); ++j) solution.x[j] *= units.of_variable(j);
  solution.objective *= units.money();
  solution.bound *= units.money();
  solution.row_dual.clear();
  solution.reduced_cost.clear();
  return solution;
}

}  // namespace netwatt
