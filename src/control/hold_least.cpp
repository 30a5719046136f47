#include "control/hold_least.hpp"

#include <algorithm>
#include <cmath>

#include "program/snap.hpp"

namespace netwatt {

void hold_least(Optimiser& optimiser, Assembly& assembly, std::span<const Term> amount,
                const OptimiserSettings& settings, Solution& solution) {
  Program& program = assembly.program;
  const int rows = program.rows();
  optimiser.minimise_and_hold(assembly, amount, settings, solution);
  // With whole decisions, duals say nothing of the other choices.
  if (!solution.usable() || program.rows() == rows || !program.integers.empty()) return;

  double largest_weight = 0;
  double size = 0;
  for (const auto [j, weight] : amount) {
    largest_weight = std::max(largest_weight, std::abs(weight));
    size += std::abs(weight * solution.x[j]);
  }
  const double noise = 1e-6 * largest_magnitude_of(solution.x);
  const auto hold = [&](double& low, double& high, double value, double dual) {
    if (std::abs(dual) <= 1e-7 * largest_weight) return;
    const double bound = dual > 0 ? low : high;
    if (std::abs(value - bound) <= noise) low = high = bound;
  };
  for (int j = 0; j < program.variables(); ++j) {
    hold(program.lower[j], program.upper[j], solution.x[j], solution.reduced_cost[j]);
  }
  for (int row = 0; row < rows; ++row) {
    hold(program.row_lower[row], program.row_upper[row], program.row_activity(row, solution.x),
         solution.row_dual[row]);
  }
  // Cones and exclusions are not held in that way, so the row stays, with room to move.
  program.row_upper.back() += 1e-5 * size;
}

}  // namespace netwatt
