#include "analysis/moderate_prices.hpp"

#include <algorithm>
#include <cmath>

#include "program/largest.hpp"
#include "program/open_duals.hpp"

namespace netwatt {
namespace {

constexpr double far_above = 10;

// Congestion and losses raise prices for good reason, so a large program is solved again only for
// prices far above its costs.
std::vector<int> rows_of_high_prices(const Assembly& assembly, double steepest,
                                     const Solution& solution) {
  constexpr int most_variables_of_small_program = 500;
  const Program& program = assembly.program;
  const double margin = program.variables() <= most_variables_of_small_program ? 1.001 : far_above;
  std::vector<int> rows;
  for (const WrittenWindow& window : assembly.windows) {
    for (const int row : window.balance_rows) {
      if (row >= 0 && std::abs(solution.row_dual[row]) > margin * steepest + 1e-9) {
        rows.push_back(row);
      }
    }
  }
  return rows;
}

// How far the dual of a pair of bounds may change. It may be positive only at the lower one, and
// negative only at the upper one.
StateRange room_of_dual(double dual, double low, double value, double high, double size_of_terms) {
  const double noise = 1e-8 * size_of_terms;
  const bool at_low = low == high || value <= low + noise;
  const bool at_high = low == high || value >= high - noise;
  if (!at_low && !at_high) return {0, 0};
  return {at_high ? -unlimited : std::min(0.0, -dual), at_low ? unlimited : std::max(0.0, -dual)};
}

// A variable for the change in each row's dual, in units of `size`, and a row for the change in
// each reduced cost.
Program valid_changes(const Program& program, const Solution& solution, double size) {
  Program changes;
  std::vector<std::vector<Term>> columns(program.variables());
  for (int row = 0; row < program.rows(); ++row) {
    double size_of_terms = 0;
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      columns[program.column[k]].push_back({row, -program.coefficient[k]});
      size_of_terms += std::abs(program.coefficient[k] * solution.x[program.column[k]]);
    }
    const StateRange room =
        room_of_dual(solution.row_dual[row], program.row_lower[row],
                     program.row_activity(row, solution.x), program.row_upper[row], size_of_terms);
    changes.add_variable(room.low / size, room.high / size);
  }
  for (int j = 0; j < program.variables(); ++j) {
    const StateRange room = room_of_dual(solution.reduced_cost[j], program.lower[j], solution.x[j],
                                         program.upper[j], std::abs(solution.x[j]));
    changes.add_row(room.low / size, columns[j], room.high / size);
  }
  // Prices hold for the on/off decisions as they were taken.
  for (const int j : program.integers) {
    changes.row_lower[j] = -unlimited;
    changes.row_upper[j] = unlimited;
  }
  for (const Cone& cone : program.cones) {
    for (const int j : {cone.x, cone.u, cone.v}) {
      if (j != Cone::none) changes.row_lower[j] = changes.row_upper[j] = 0;
    }
  }
  return changes;
}

}  // namespace

double steepest_cost(const Program& program, std::span<const double> x) {
  return largest_of(program.cost.size(), 0, [&](std::size_t j) {
    return std::abs(program.cost[j] + 2 * program.quadratic[j] * x[j]);
  });
}

void moderate_prices(const Assembly& assembly, double steepest,
                     const InteriorPointSettings& settings, Solution& solution) {
  const Program& program = assembly.program;
  if (std::ssize(solution.row_dual) != program.rows()) return;
  const std::vector<int> rows = rows_of_high_prices(assembly, steepest, solution);
  if (rows.empty()) return;
  double size = 0;
  for (const int row : rows) size = std::max(size, std::abs(solution.row_dual[row]));
  Program changes = valid_changes(program, solution, size);
  // The slight cost of any change keeps the other duals where they are.
  std::fill(changes.quadratic.begin(), changes.quadratic.end(), 1e-3);
  for (const int row : rows) {
    const double dual = solution.row_dual[row];
    changes.cost[row] = dual > 0 ? 1 : -1;
    (dual > 0 ? changes.lower : changes.upper)[row] = -dual / size;
  }
  Solution best;
  InteriorPoint().solve(changes, {.threads = settings.threads, .deadline = settings.deadline},
                        best);
  if (!best.usable() || best.objective > -1e-4) return;
  for (int row = 0; row < program.rows(); ++row) solution.row_dual[row] += size * best.x[row];
  for (int j = 0; j < program.variables(); ++j) {
    solution.reduced_cost[j] += size * changes.row_activity(j, best.x);
  }
  // An end that is still far above is set by another arbitrary dual.
  for (const int row : rows) lower_open_dual(program, row, solution, far_above * steepest);
}

}  // namespace netwatt
