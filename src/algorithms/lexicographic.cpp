#include "algorithms/lexicographic.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "program/largest.hpp"

namespace netwatt {
namespace {

// Holds each constraint with a dual where the solution has it, which so stays feasible. Returns
// whether that holds the amount: whether its gradient is spanned by those of the held constraints.
bool hold_active_constraints(Overlay& held, std::span<const Term> amount,
                             const Solution& solution) {
  const Program& program = held.program();
  const std::vector<double>& x = solution.x;
  std::vector<double> gradient(program.variables());
  for (const auto [j, weight] : amount) gradient[j] += weight;
  const double least_dual = 1e-7 * largest_magnitude_of(gradient);
  const double noise = 1e-6 * largest_magnitude_of(x);
  const auto is_active = [&](double low, double high, double value, double dual) {
    return std::abs(dual) > least_dual && std::abs(value - (dual > 0 ? low : high)) <= noise;
  };
  for (int row = 0; row < program.rows(); ++row) {
    const double dual = solution.row_dual[row];
    if (program.row_lower[row] < program.row_upper[row]) {
      const double activity = program.row_activity(row, x);
      if (!is_active(program.row_lower[row], program.row_upper[row], activity, dual)) continue;
      held.set_row_bounds(row, activity, activity);
    }
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      gradient[program.column[k]] -= dual * program.coefficient[k];
    }
  }
  // What is left of the gradient in u is the cone's dual. Its boundary is strictly convex.
  for (int index = 0; index < std::ssize(program.cones); ++index) {
    const Cone cone = program.cones[index];
    if (cone.v != Cone::none || gradient[cone.u] <= least_dual) continue;
    for (const int j : {cone.x, cone.u}) held.fix(j, x[j]);
    held.set_cone_weight(index, 1e-6 * cone.weight);
    if (x[cone.u] == 0) held.fix(cone.u, cone.weight * x[cone.x] * x[cone.x]);
  }
  bool is_spanned = true;
  for (int j = 0; j < program.variables(); ++j) {
    if (program.lower[j] == program.upper[j]) continue;
    if (is_active(program.lower[j], program.upper[j], x[j], solution.reduced_cost[j])) {
      held.fix(j, x[j]);
    } else if (std::abs(gradient[j]) > 10 * least_dual) {
      is_spanned = false;
    }
  }
  return is_spanned;
}

}  // namespace

void minimise_and_hold(Overlay& held, std::span<const Term> amount, Hold hold,
                       const SolveStep& solve, Solution& solution) {
  const Program& program = held.program();
  {
    Overlay level(held.problem());
    level.set_objective(amount);
    solve(solution);
  }
  if (!solution.usable()) return;

  // Where every variable is at its best bound, holding them there leaves no slack to leak through.
  const auto at_best_bound = [&](const Term& term) {
    return solution.x[term.variable] ==
           (term.coefficient > 0 ? program.lower : program.upper)[term.variable];
  };
  if (std::all_of(amount.begin(), amount.end(), at_best_bound)) {
    for (const Term& term : amount) held.fix(term.variable, solution.x[term.variable]);
    return;
  }
  // With whole decisions, duals say nothing of the other choices.
  const bool by_duals = hold == Hold::by_duals && program.integers.empty();
  if (by_duals && hold_active_constraints(held, amount, solution)) return;

  std::vector<Term> sorted(amount.begin(), amount.end());
  std::sort(sorted.begin(), sorted.end(), [](Term a, Term b) { return a.variable < b.variable; });
  Expression total;
  double size = 0;
  for (const Term& term : sorted) {
    total.add(term);
    size += std::abs(term.coefficient * solution.x[term.variable]);
  }
  const double least = std::max(solution.objective, total.at(solution.x));
  held.add_row(-unlimited, total, least + (by_duals ? 1e-5 : 1e-8) * size);
}

Outcome hold_priorities(Overlay& held, const SolveStep& solve, Solution& solution) {
  std::map<int, std::vector<Term>, std::greater<>> levels;
  for (const PriorityTerm& priority : held.problem().priorities) {
    levels[priority.level].push_back(priority.term);
  }
  Outcome worst = Outcome::optimal;
  for (const auto& [level, amount] : levels) {
    minimise_and_hold(held, amount, Hold::by_row, solve, solution);
    if (!solution.usable()) return solution.outcome;
    if (solution.outcome == Outcome::feasible) worst = Outcome::feasible;
  }
  return worst;
}

}  // namespace netwatt
