#include "algorithms/optimal_face.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "program/snap.hpp"

namespace netwatt {
namespace {

// Of a constraint's slack and its dual, one is next to zero. Each is judged on its own scale.
bool is_active(double slack, double slack_scale, double dual, double dual_scale) {
  return slack <= slack_scale * std::max(1e-7, std::min(1.0, std::abs(dual) / dual_scale));
}

// A square counts even at its minimum, where its slope is only noise.
double mean_slope(const Program& program, std::span<const double> x, double largest) {
  double sum = 0;
  int count = 0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double slope = std::abs(program.cost[j] + 2 * program.quadratic[j] * x[j]) +
                         1e-3 * program.quadratic[j] * largest;
    sum += slope;
    count += slope > 0 ? 1 : 0;
  }
  return count > 0 ? sum / count : 1;
}

// A pinned row with one variable left pins that too. Chains unravel from either end.
void propagate_pins(const Program& program, int rows, OptimalFace& face) {
  bool has_changed = true;
  const auto visit = [&](int row) {
    if (!face.row_is_pinned[row]) return;
    int only = -1;
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      if (face.variable_is_pinned[program.column[k]] || program.coefficient[k] == 0) continue;
      if (only >= 0) return;
      only = program.column[k];
    }
    if (only < 0) return;
    face.variable_is_pinned[only] = 1;
    has_changed = true;
  };
  for (int sweep = 0; sweep < 4 && std::exchange(has_changed, false); ++sweep) {
    for (int k = 0; k < rows; ++k) visit(sweep % 2 == 0 ? rows - 1 - k : k);
  }
}

// Exact duals tell all: what has no price can move, even if it lies on a bound.
void pin_by_duals(const Program& program, const Solution& solution, Extent end, double rounding,
                  OptimalFace& face) {
  const auto x = std::span(solution.x).first(end.variables);
  const double least = rounding * mean_slope(program, x, largest_magnitude_of(x));
  for (int j = 0; j < end.variables; ++j) {
    face.variable_is_pinned[j] =
        static_cast<char>(program.quadratic[j] > 0 || program.lower[j] == program.upper[j] ||
                          std::abs(solution.reduced_cost[j]) > least);
  }
  for (const int j : program.integers) face.variable_is_pinned[j] = 1;
  for (int row = 0; row < end.rows; ++row) {
    bool is_pinned = program.row_lower[row] == program.row_upper[row];
    for (int k = program.row_start[row]; !is_pinned && k < program.row_start[row + 1]; ++k) {
      is_pinned = std::abs(solution.row_dual[row] * program.coefficient[k]) > least;
    }
    face.row_is_pinned[row] = static_cast<char>(is_pinned);
  }
}

// An interior point ends amid the optimal points, so what lies on a bound must stay there.
void pin_by_slacks(const Program& program, const Solution& solution, OptimalFace& face) {
  std::vector<char>& variable_is_pinned = face.variable_is_pinned;
  std::vector<char>& row_is_pinned = face.row_is_pinned;
  const std::vector<double>& x = solution.x;
  const double largest = largest_magnitude_of(x);
  const double dual_scale = mean_slope(program, x, largest);
  for (int j = 0; j < program.variables(); ++j) {
    const double slack = std::min(x[j] - program.lower[j], program.upper[j] - x[j]);
    const double scale = variable_scale(program, j, largest);
    variable_is_pinned[j] = static_cast<char>(
        program.quadratic[j] > 0 || is_active(slack, scale, solution.reduced_cost[j], dual_scale));
  }
  for (const int j : program.integers) variable_is_pinned[j] = 1;
  // A cone's boundary is strictly convex, so no optimal segment runs along it.
  for (const Cone& cone : program.cones) {
    const double limit = x[cone.u] * (cone.v == Cone::none ? 1 : x[cone.v]);
    if (limit - cone.weight * x[cone.x] * x[cone.x] > 1e-5 * limit + 1e-8 * largest) continue;
    for (const int j : {cone.x, cone.u, cone.v}) {
      if (j != Cone::none) variable_is_pinned[j] = 1;
    }
  }
  for (int row = 0; row < program.rows(); ++row) {
    if (program.row_lower[row] == program.row_upper[row]) {
      row_is_pinned[row] = 1;
      continue;
    }
    double scale = 0;
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      scale = std::max(scale, std::abs(program.coefficient[k]) *
                                  variable_scale(program, program.column[k], largest));
    }
    const double activity = program.row_activity(row, x);
    const double slack =
        std::min(activity - program.row_lower[row], program.row_upper[row] - activity);
    row_is_pinned[row] = static_cast<char>(
        is_active(slack, scale, solution.row_dual[row] * scale, dual_scale * largest));
  }
}

}  // namespace

void OptimalFace::find(const Program& program, const Solution& solution) {
  variable_is_pinned.resize(program.variables());
  row_is_pinned.resize(program.rows());
  if (solution.is_exact) {
    pin_by_duals(program, solution, program.extent(), 1e-11, *this);
  } else {
    pin_by_slacks(program, solution, *this);
  }
  propagate_pins(program, program.rows(), *this);
}

// The wide margin stands in for the scale of the costs that are not looked at.
void OptimalFace::find_clear_pins(const Program& program, const Solution& exact, Extent end) {
  variable_is_pinned.assign(program.variables(), 0);
  row_is_pinned.assign(program.rows(), 0);
  pin_by_duals(program, exact, end, 1e-4, *this);
  propagate_pins(program, end.rows, *this);
}

}  // namespace netwatt
