#include "algorithms/lexicographic.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "program/largest.hpp"

namespace netwatt {
namespace {

void hold_active_constraints(Overlay& held, double largest_weight, const Solution& solution) {
  const Program& program = held.program();
  const double noise = 1e-6 * largest_magnitude_of(solution.x);
  const auto active_bound = [&](double low, double high, double value,
                                double dual) -> std::optional<double> {
    const double bound = dual > 0 ? low : high;
    const bool is_active =
        low < high && std::abs(dual) > 1e-7 * largest_weight && std::abs(value - bound) <= noise;
    return is_active ? std::optional(bound) : std::nullopt;
  };
  for (int j = 0; j < program.variables(); ++j) {
    const auto bound =
        active_bound(program.lower[j], program.upper[j], solution.x[j], solution.reduced_cost[j]);
    if (bound) held.fix(j, *bound);
  }
  for (int row = 0; row < program.rows(); ++row) {
    const auto bound = active_bound(program.row_lower[row], program.row_upper[row],
                                    program.row_activity(row, solution.x), solution.row_dual[row]);
    if (bound) held.set_row_bounds(row, *bound, *bound);
  }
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
  std::vector<Term> sorted(amount.begin(), amount.end());
  std::sort(sorted.begin(), sorted.end(), [](Term a, Term b) { return a.variable < b.variable; });
  Expression total;
  double size = 0;
  double largest_weight = 0;
  for (const Term& term : sorted) {
    total.add(term);
    size += std::abs(term.coefficient * solution.x[term.variable]);
    largest_weight = std::max(largest_weight, std::abs(term.coefficient));
  }
  // With whole decisions, duals say nothing of the other choices. Nor do they hold cones and
  // complementarity, so the row stays in any case, with more room where the duals do the work.
  const bool by_duals = hold == Hold::by_duals && program.integers.empty();
  if (by_duals) hold_active_constraints(held, largest_weight, solution);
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
