#include "network/optimiser.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "network/physical.hpp"
#include "network/ties.hpp"
#include "program/snap.hpp"
#include "solver/highs.hpp"

namespace netwatt {
namespace {

bool is_linear(const Program& program) {
  return program.cones.empty() && std::all_of(program.quadratic.begin(), program.quadratic.end(),
                                              [](double q) { return q == 0; });
}

// Swaps the program's objective for another while it lives.
class ObjectiveSwap {
 public:
  ObjectiveSwap(Program& program, std::span<const Term> objective)
      : program_(program), cost_(program.variables()), quadratic_(program.variables()) {
    for (const Term& term : objective) cost_[term.variable] += term.coefficient;
    exchange();
  }
  ObjectiveSwap(const ObjectiveSwap&) = delete;
  ObjectiveSwap& operator=(const ObjectiveSwap&) = delete;
  ~ObjectiveSwap() { exchange(); }

 private:
  void exchange() {
    program_.cost.swap(cost_);
    program_.quadratic.swap(quadratic_);
    std::swap(program_.constant, constant_);
  }

  Program& program_;
  std::vector<double> cost_;
  std::vector<double> quadratic_;
  double constant_ = 0;
};

}  // namespace

void Optimiser::minimise(const Program& program, const OptimiserSettings& settings,
                         Solution& solution) {
  const Stopwatch watch;
  interior_point_.solve(program, settings.convex, solution);
  if (solution.outcome == Outcome::stalled && is_linear(program)) {
    solution = solve_with_highs(program, {.deadline = settings.convex.deadline});
  }
  report.seconds += watch.seconds();
  report.iterations += solution.iterations;
  report.vector_blocks = std::max(report.vector_blocks, solution.vector_blocks);
}

void Optimiser::minimise_and_hold(Assembly& assembly, std::span<const Term> amount,
                                  const OptimiserSettings& settings, Solution& solution) {
  Program& program = assembly.program;
  {
    const ObjectiveSwap swap(program, amount);
    minimise(program, settings, solution);
  }
  if (!solution.usable()) return;
  snap_to_bounds(program, solution.x);

  // Where every variable is at its best bound, holding them there leaves no slack to leak through.
  const auto at_best_bound = [&](const Term& term) {
    return solution.x[term.variable] ==
           (term.coefficient > 0 ? program.lower : program.upper)[term.variable];
  };
  if (std::all_of(amount.begin(), amount.end(), at_best_bound)) {
    for (const auto [j, coefficient] : amount) program.lower[j] = program.upper[j] = solution.x[j];
    return;
  }
  std::vector<Term> sorted(amount.begin(), amount.end());
  std::sort(sorted.begin(), sorted.end(), [](Term a, Term b) { return a.variable < b.variable; });
  Expression held;
  double size = 0;
  for (const Term& term : sorted) {
    held.add(term);
    size += std::abs(term.coefficient * solution.x[term.variable]);
  }
  const double least = std::max(solution.objective, held.at(solution.x));
  program.add_row(-unlimited, held, least + 1e-8 * size);
  if (!assembly.row_labels.empty()) assembly.row_labels.push_back({.name = "priority"});
}

bool Optimiser::hold_priorities(Assembly& assembly, const OptimiserSettings& settings,
                                Solution& solution) {
  std::map<int, std::vector<Term>, std::greater<>> levels;
  for (const PriorityTerm& priority : assembly.priorities) {
    levels[priority.level].push_back(priority.term);
  }
  for (const auto& [level, amount] : levels) {
    minimise_and_hold(assembly, amount, settings, solution);
    if (!solution.usable()) return false;
  }
  return true;
}

void Optimiser::solve(Assembly& assembly, const OptimiserSettings& settings, Solution& solution) {
  warnings.clear();
  if (!hold_priorities(assembly, settings, solution)) return;
  minimise(assembly.program, settings, solution);
  if (!solution.usable()) return;

  if (settings.settle_ties) {
    const Stopwatch watch;
    settle_ties(assembly, settings.convex, solution);
    report.tie_seconds += watch.seconds();
  }
  snap_to_bounds(assembly.program, solution.x);
  assembly.tighten(solution.x);
  if (!is_physical(assembly, solution.x)) {
    solution.outcome = Outcome::feasible;
    warnings = describe_unphysical(assembly, solution.x);
  }
}

}  // namespace netwatt
