#include "solver/simplex/scaled_simplex.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {
namespace {

// A dense pivot grows with the square of the tight rows, and memory with rows × variables.
constexpr int most_dense_rows = 250;
constexpr double most_dense_entries = 2e6;
// In dense solves. HiGHS takes over for good once it has had to step in a few times in a row.
constexpr int cost_of_a_failure = 20;

}  // namespace

ScaledSimplex::ScaledSimplex(Program program, std::vector<double> units, double money)
    : units_(std::move(units)), money_(money), simplex_(solver_for(scaled(std::move(program)))) {}

bool ScaledSimplex::is_small(const Program& program) {
  return program.rows() <= most_dense_rows &&
         1.0 * program.rows() * program.variables() <= most_dense_entries;
}

ScaledSimplex::Solver ScaledSimplex::solver_for(Program program) {
  if (is_small(program)) return DenseSimplex(std::move(program));
  return Simplex(program, Simplex::Scaling::by_caller);
}

double ScaledSimplex::row_unit(std::span<const Term> terms) const {
  double largest = 0;
  for (const auto [j, coefficient] : terms) {
    largest = std::max(largest, std::abs(coefficient) * units_[j]);
  }
  return largest > 0 ? std::ldexp(1.0, std::ilogb(largest)) : 1;
}

Program ScaledSimplex::scaled(Program program) {
  program.constant /= money_;
  for (int j = 0; j < program.variables(); ++j) {
    program.lower[j] /= units_[j];
    program.upper[j] /= units_[j];
    program.cost[j] /= dual_units_.emplace_back(money_ / units_[j]);
  }
  for (int row = 0; row < program.rows(); ++row) {
    const int first = program.row_start[row];
    const int end = program.row_start[row + 1];
    terms_.clear();
    for (int k = first; k < end; ++k) terms_.push_back({program.column[k], program.coefficient[k]});
    const double unit = row_units_.emplace_back(row_unit(terms_));
    for (int k = first; k < end; ++k) program.coefficient[k] *= units_[program.column[k]] / unit;
    program.row_lower[row] /= unit;
    program.row_upper[row] /= unit;
  }
  return program;
}

void ScaledSimplex::set_bounds(int variable, double low, double high) {
  std::visit(
      [&](auto& simplex) {
        simplex.set_bounds(variable, low / units_[variable], high / units_[variable]);
      },
      simplex_);
}

void ScaledSimplex::set_cost(int variable, double cost) {
  std::visit([&](auto& simplex) { simplex.set_cost(variable, cost * units_[variable] / money_); },
             simplex_);
}

void ScaledSimplex::set_row_bounds(int row, double low, double high) {
  std::visit(
      [&](auto& simplex) {
        simplex.set_row_bounds(row, low / row_units_[row], high / row_units_[row]);
      },
      simplex_);
}

void ScaledSimplex::set_coefficient(int row, int variable, double coefficient) {
  std::visit(
      [&](auto& simplex) {
        simplex.set_coefficient(row, variable, coefficient * units_[variable] / row_units_[row]);
      },
      simplex_);
}

void ScaledSimplex::add_row(double low, std::span<const Term> terms, double high) {
  const double unit = row_units_.emplace_back(row_unit(terms));
  terms_.clear();
  for (const auto [j, coefficient] : terms) terms_.push_back({j, coefficient * units_[j] / unit});
  std::visit([&](auto& simplex) { simplex.add_row(low / unit, terms_, high / unit); }, simplex_);
}

void ScaledSimplex::delete_rows(std::span<const int> rows) {
  std::visit([&](auto& simplex) { simplex.delete_rows(rows); }, simplex_);
  for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
    row_units_.erase(row_units_.begin() + *row);
  }
}

void ScaledSimplex::solve_by_highs(const Program& program, Solution& solution) {
  Simplex highs(program, Simplex::Scaling::by_caller);
  highs.solve(solution);
  dense_credit_ -= cost_of_a_failure;
  if (dense_credit_ < -3 * cost_of_a_failure) simplex_ = std::move(highs);
}

void ScaledSimplex::solve(Solution& solution) {
  std::visit([&](auto& simplex) { simplex.solve(solution); }, simplex_);
  if (const auto* dense = std::get_if<DenseSimplex>(&simplex_)) {
    ++dense_credit_;
    if (solution.outcome == Outcome::stalled) solve_by_highs(dense->program(), solution);
  }
  if (solution.outcome != Outcome::optimal) return;
  solution.objective *= money_;
  for (std::size_t j = 0; j < units_.size(); ++j) {
    solution.x[j] *= units_[j];
    solution.reduced_cost[j] *= dual_units_[j];
  }
  for (int row = 0; row < rows(); ++row) solution.row_dual[row] *= money_ / row_units_[row];
}

}  // namespace netwatt
