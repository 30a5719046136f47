#include "program/overlay.hpp"

#include <utility>

namespace netwatt {

Overlay::Overlay(Problem& problem)
    : problem_(problem),
      program_(*problem.program_),
      extent_(program_.extent()),
      constant_(program_.constant) {
  ++problem_.overlays_;
}

Overlay::~Overlay() {
  for (auto each = saved_.rbegin(); each != saved_.rend(); ++each) {
    (program_.*each->field)[each->index] = each->value;
  }
  for (auto each = cone_weights_.rbegin(); each != cone_weights_.rend(); ++each) {
    program_.cones[each->first].weight = each->second;
  }
  if (curves_) problem_.curves = std::move(*curves_);
  program_.constant = constant_;
  program_.truncate(extent_);
  std::erase_if(problem_.outage_rows, [&](const OutageRow& each) {
    return each.excess.terms().back().variable >= extent_.variables;
  });
  for (OutageRow& each : problem_.outage_rows) {
    if (each.row >= extent_.rows) each.row = add_row(-unlimited, each.excess, 0);
  }
  --problem_.overlays_;
}

void Overlay::add_lasting_row(OutageRow row) {
  row.row = add_row(-unlimited, row.excess, 0);
  problem_.outage_rows.push_back(std::move(row));
}

void Overlay::set(Field field, int index, double value) {
  double& place = (program_.*field)[index];
  saved_.push_back({field, index, place});
  place = value;
}

void Overlay::set_bounds(int variable, double low, double high) {
  set(&Program::lower, variable, low);
  set(&Program::upper, variable, high);
}

void Overlay::set_row_bounds(int row, double low, double high) {
  set(&Program::row_lower, row, low);
  set(&Program::row_upper, row, high);
}

void Overlay::set_cone_weight(int cone, double weight) {
  cone_weights_.emplace_back(cone, std::exchange(program_.cones[cone].weight, weight));
}

void Overlay::add_cost(int variable, double linear, double quadratic) {
  if (linear != 0) set(&Program::cost, variable, program_.cost[variable] + linear);
  if (quadratic != 0) set(&Program::quadratic, variable, program_.quadratic[variable] + quadratic);
}

void Overlay::set_objective(std::span<const Term> objective) {
  for (int j = 0; j < program_.variables(); ++j) {
    add_cost(j, -program_.cost[j], -program_.quadratic[j]);
  }
  program_.constant = 0;
  for (const auto [j, coefficient] : objective) add_cost(j, coefficient);
}

std::vector<Curve>& Overlay::curves() {
  if (!curves_) curves_ = problem_.curves;
  return problem_.curves;
}

void Overlay::write_tangents() {
  for (const Curve& curve : problem_.curves) {
    const Curve::Linearised line = curve.linearise();
    for (int k = 0; k < line.count; ++k) {
      set(&Program::coefficient, program_.row_start[curve.row] + k, line.coefficients[k]);
    }
    set_row_bounds(curve.row, line.intercept, line.intercept);
  }
}

void Overlay::hide_from(Solution& solution) const {
  for (const auto& [field, j, value] : saved_) {
    if (field == &Program::upper && j < std::ssize(solution.reduced_cost) &&
        program_.lower[j] == program_.upper[j]) {
      solution.reduced_cost[j] = 0;
    }
  }
}

}  // namespace netwatt
