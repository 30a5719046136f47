#include "program/program.hpp"

namespace netwatt {

int Program::add_row(double low, std::span<const Term> terms, double high) {
  for (const Term& term : terms) {
    column.push_back(term.variable);
    coefficient.push_back(term.coefficient);
  }
  row_start.push_back(static_cast<int>(column.size()));
  row_lower.push_back(low);
  row_upper.push_back(high);
  return rows() - 1;
}

void Program::truncate(Extent end) {
  for (auto* values : {&lower, &upper, &cost, &quadratic}) values->resize(end.variables);
  for (auto* values : {&row_lower, &row_upper}) values->resize(end.rows);
  row_start.resize(end.rows + 1);
  column.resize(row_start.back());
  coefficient.resize(row_start.back());
  cones.resize(end.cones);
}

void Program::clear() {
  truncate({});
  constant = 0;
  integers.clear();
  blocks.clear();
  variable_names.clear();
  row_names.clear();
}

double Program::objective(std::span<const double> x) const {
  double sum = constant;
  for (int j = 0; j < variables(); ++j) sum += (cost[j] + quadratic[j] * x[j]) * x[j];
  return sum;
}

double Program::row_activity(int row, std::span<const double> x) const {
  double sum = 0;
  for (int k = row_start[row]; k < row_start[row + 1]; ++k) sum += coefficient[k] * x[column[k]];
  return sum;
}

}  // namespace netwatt
