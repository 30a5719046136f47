#include "program/open_duals.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {

// Raising the dual by `change` lowers each reduced cost by coefficient × change. That must stay
// positive at a lower bound, and negative at an upper one.
void lower_open_dual(const Program& program, int row, Solution& solution) {
  if (program.row_lower[row] != program.row_upper[row]) return;
  double least = -unlimited;
  double most = unlimited;
  for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
    const int j = program.column[k];
    const double coefficient = program.coefficient[k];
    if (coefficient == 0 || program.lower[j] == program.upper[j]) continue;
    const bool at_lower = solution.x[j] == program.lower[j];
    if (!at_lower && solution.x[j] != program.upper[j]) return;
    // The wrong sign means that the variable was held there by a decision, not by this bound.
    const double rounding = 1e-12 * std::abs(coefficient * solution.row_dual[row]);
    if ((at_lower ? -solution.reduced_cost[j] : solution.reduced_cost[j]) > rounding) return;
    const double limit = solution.reduced_cost[j] / coefficient;
    if (at_lower == (coefficient > 0)) {
      most = std::min(most, limit);
    } else {
      least = std::max(least, limit);
    }
  }
  const double change = std::isfinite(least)  ? least
                        : std::isfinite(most) ? most
                                              : -solution.row_dual[row];
  solution.row_dual[row] += change;
  for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
    solution.reduced_cost[program.column[k]] -= program.coefficient[k] * change;
  }
}

}  // namespace netwatt
