#include "policy/stage/scaled_simplex.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {

ScaledSimplex::ScaledSimplex(Program program, std::vector<double> units, double money)
    : units_(std::move(units)),
      money_(money),
      simplex_(scaled(std::move(program)), Simplex::Scaling::by_caller) {}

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
    program.cost[j] *= units_[j] / money_;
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
  simplex_.set_bounds(variable, low / units_[variable], high / units_[variable]);
}

void ScaledSimplex::set_cost(int variable, double cost) {
  simplex_.set_cost(variable, cost * units_[variable] / money_);
}

void ScaledSimplex::set_row_bounds(int row, double low, double high) {
  simplex_.set_row_bounds(row, low / row_units_[row], high / row_units_[row]);
}

void ScaledSimplex::set_coefficient(int row, int variable, double coefficient) {
  simplex_.set_coefficient(row, variable, coefficient * units_[variable] / row_units_[row]);
}

void ScaledSimplex::add_row(double low, std::span<const Term> terms, double high) {
  const double unit = row_units_.emplace_back(row_unit(terms));
  terms_.clear();
  for (const auto [j, coefficient] : terms) terms_.push_back({j, coefficient * units_[j] / unit});
  simplex_.add_row(low / unit, terms_, high / unit);
}

void ScaledSimplex::delete_rows(std::span<const int> rows) {
  simplex_.delete_rows(rows);
  for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
    row_units_.erase(row_units_.begin() + *row);
  }
}

void ScaledSimplex::solve(Solution& solution) {
  simplex_.solve(solution);
  if (solution.outcome != Outcome::optimal) return;
  solution.objective *= money_;
  for (std::size_t j = 0; j < units_.size(); ++j) {
    solution.x[j] *= units_[j];
    solution.reduced_cost[j] *= money_ / units_[j];
  }
  for (int row = 0; row < rows(); ++row) solution.row_dual[row] *= money_ / row_units_[row];
}

}  // namespace netwatt
