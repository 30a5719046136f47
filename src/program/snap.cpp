#include "program/snap.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace netwatt {
namespace {

// A solver's noise follows the largest values of a program, but a small part of it, such as a lamp
// beside a reservoir, may be exact. Takes back the moves that break a row on that row's own scale.
void keep_rows(const Program& program, const std::vector<double>& before, std::span<double> x) {
  bool has_changed = true;
  const auto visit = [&](int row) {
    const auto miss = [&](std::span<const double> point) {
      const double activity = program.row_activity(row, point);
      return std::max({0.0, program.row_lower[row] - activity, activity - program.row_upper[row]});
    };
    const int first = program.row_start[row];
    const int end = program.row_start[row + 1];
    double size = 1;
    for (int k = first; k < end; ++k) {
      size = std::max(size, std::abs(program.coefficient[k] * before[program.column[k]]));
    }
    if (miss(x) <= miss(before) + 1e-6 * size) return;
    for (int k = first; k < end; ++k) {
      const int j = program.column[k];
      const double kept = std::clamp(before[j], program.lower[j], program.upper[j]);
      if (std::exchange(x[j], kept) != kept) has_changed = true;
    }
  };
  for (bool forward = true; std::exchange(has_changed, false); forward = !forward) {
    for (int k = 0; k < program.rows(); ++k) visit(forward ? k : program.rows() - 1 - k);
  }
}

}  // namespace

double size_of_costs(const Program& program, std::span<const double> x) {
  double size = 0;
  for (int j = 0; j < program.variables(); ++j) {
    size += std::abs(program.cost[j] * x[j]) + program.quadratic[j] * x[j] * x[j];
  }
  return size;
}

bool costs_no_more(const Program& program, std::span<const double> x,
                   std::span<const double> other) {
  const double rise = program.objective(x) - program.objective(other);
  return rise <= 1e-8 * std::max(size_of_costs(program, x), size_of_costs(program, other));
}

void snap_to_bounds(const Program& program, std::span<double> x) {
  // A variable that costs nothing may have drifted far out, and then says nothing of the scale.
  const double costly = largest_of(x.size(), 1e-2, [&](std::size_t j) {
    return std::abs(program.cost[j]) + program.quadratic[j] != 0 ? std::abs(x[j]) : 0;
  });
  const double that_matters = largest_of(program.row_lower.size(), costly, [&](std::size_t row) {
    return std::max(program.row_lower[row], -program.row_upper[row]);
  });
  const double largest = std::clamp(largest_magnitude_of(x), 1e-2, 1e3 * that_matters);
  std::vector<double> before;  // Kept only from the first move that could matter to a row.
  for (int j = 0; j < program.variables(); ++j) {
    const double noise = std::min(1e-7 * variable_scale(program, j, largest), 2e-9 * largest);
    const double snapped = x[j] - program.lower[j] <= noise   ? program.lower[j]
                           : program.upper[j] - x[j] <= noise ? program.upper[j]
                           : std::abs(x[j]) <= noise          ? 0
                                                              : x[j];
    if (before.empty() && std::abs(snapped - x[j]) > 1e-5) before.assign(x.begin(), x.end());
    x[j] = snapped;
  }
  if (!before.empty()) keep_rows(program, before, x);
}

}  // namespace netwatt
