#include "algorithms/optimiser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "algorithms/linearisation.hpp"
#include "algorithms/mixed_integer/search.hpp"
#include "algorithms/physical.hpp"
#include "algorithms/runs.hpp"
#include "algorithms/ties.hpp"
#include "program/far_bounds.hpp"
#include "program/open_duals.hpp"
#include "program/snap.hpp"
#include "solver/highs/highs.hpp"
#include "solver/second_try.hpp"

namespace netwatt {
namespace {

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

OptimiserSettings optimiser_settings(const RunOptions& run) {
  if (run.gap && !(*run.gap >= 0 && *run.gap < 1)) {
    throw InputError({}, fmt::format("the gap is {}, but must be at least 0 and below 1", *run.gap),
                     "Give a share of the cost, such as 0.01 for 1%.");
  }
  return {.convex = {.threads = run.threads, .deadline = Deadline(run)}, .gap = run.gap};
}

// What is optimal without some bounds, and keeps them, is optimal with them.
void Optimiser::minimise_relaxed(Assembly& assembly, const OptimiserSettings& settings,
                                 Solution& solution) {
  for (double size = 0;;) {
    const FarBounds far(assembly.program, size);
    minimise_convex(assembly, settings, solution);
    const bool is_final =
        solution.outcome == Outcome::infeasible || solution.outcome == Outcome::stopped;
    if (far.empty() || is_final || (solution.usable() && far.hold_at(solution.x))) return;
    size = far.nearest();
  }
}

void Optimiser::minimise_convex(const Assembly& assembly, const OptimiserSettings& settings,
                                Solution& solution) {
  const Program& program = assembly.program;
  solver_.solve(program, settings.convex, solution);
  if (solution.outcome == Outcome::stalled) solve_otherwise(program, settings.convex, solution);
  report.iterations += solution.iterations;
  report.vector_blocks = std::max(report.vector_blocks, solution.vector_blocks);
  if (!solution.usable()) return;

  // Waste that costs nothing goes with the ties.
  if (settings.settle_ties || !is_physical(assembly, solution.x)) {
    const Stopwatch watch;
    if (settings.settle_ties && settings.tie_rule != nullptr) {
      settings.tie_rule->settle(assembly, settings.convex, solution);
    } else {
      settle_ties(assembly, settings.convex, solution);
    }
    report.tie_seconds += watch.seconds();
  }
  snap_to_bounds(program, solution.x);
}

void Optimiser::minimise_nonlinear(Assembly& assembly, const OptimiserSettings& settings,
                                   Solution& solution) {
  OptimiserSettings each = settings;
  each.settle_ties = false;
  each.convex.start = nullptr;
  const auto solve_tangents = [&](Solution& plan) {
    if (assembly.program.integers.empty()) return minimise_relaxed(assembly, each, plan);
    std::vector<Curve> curves = std::exchange(assembly.curves, {});
    minimise(assembly, each, plan);
    assembly.curves = std::move(curves);
  };
  const Stopwatch watch;
  const double earlier = report.seconds + report.tie_seconds;
  find_local_optimum(assembly, {.solve = solve_tangents, .convex = each.convex}, solution);
  report.seconds = earlier + watch.seconds() - report.tie_seconds;
  if (solution.usable()) warnings = {local_optimum_warning};
}

void Optimiser::minimise(Assembly& assembly, const OptimiserSettings& settings,
                         Solution& solution) {
  if (!assembly.curves.empty()) return minimise_nonlinear(assembly, settings, solution);
  const Stopwatch watch;
  const double earlier_ties = report.tie_seconds;
  minimise_relaxed(assembly, settings, solution);
  if (needs_search(assembly, solution)) {
    has_searched = true;
    OptimiserSettings timed = settings;
    timed.convex.start = nullptr;
    OptimiserSettings untimed = timed;
    untimed.convex.deadline = {};
    const SearchSettings search{
        .deadline = settings.convex.deadline,
        .threads = settings.convex.threads,
        .gap = settings.gap,
        .progress = settings.progress != nullptr ? *settings.progress : nullptr,
        .solve = [&](Solution& plan) { minimise_relaxed(assembly, timed, plan); },
        .finish = [&](Solution& plan) { minimise_relaxed(assembly, untimed, plan); }};
    warnings = search_decisions(assembly, search, solution);
  }
  report.seconds += watch.seconds() - (report.tie_seconds - earlier_ties);
}

void Optimiser::minimise_and_hold(Assembly& assembly, std::span<const Term> amount,
                                  const OptimiserSettings& settings, Solution& solution) {
  Program& program = assembly.program;
  {
    const ObjectiveSwap swap(program, amount);
    OptimiserSettings without_ties = settings;
    without_ties.settle_ties = false;
    minimise(assembly, without_ties, solution);
  }
  if (!solution.usable()) return;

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
  bool proven = true;
  for (const auto& [level, amount] : levels) {
    minimise_and_hold(assembly, amount, settings, solution);
    if (!solution.usable()) return false;
    proven = proven && solution.outcome == Outcome::optimal;
  }
  if (!proven) solution.outcome = Outcome::feasible;
  return true;
}

bool Optimiser::hold_runs(Assembly& assembly, const OptimiserSettings& settings,
                          Solution& solution) {
  Program& program = assembly.program;
  OptimiserSettings without_ties = settings;
  without_ties.settle_ties = false;
  without_ties.convex.start = nullptr;
  const auto least_excess = [&](std::span<const RunStep> steps) -> std::optional<double> {
    std::vector<Term> excess;
    for (const RunStep& step : steps) {
      excess.push_back({step.excess, 1});
      program.upper[step.excess] = unlimited;
      program.row_upper[step.row] = 0;
    }
    const ObjectiveSwap swap(program, excess);
    minimise(assembly, without_ties, solution);
    for (const RunStep& step : steps) {
      program.upper[step.excess] = 0;
      program.row_upper[step.row] = unlimited;
    }
    if (!solution.usable()) return std::nullopt;
    const double share = solution.objective / std::max(largest_magnitude_of(solution.x), 1e-2);
    return share > 1e-7 ? unlimited : share > 1e-10 ? 1.01 * solution.objective : 0;
  };
  return hold_longest_runs(assembly, least_excess);
}

void Optimiser::solve(Assembly& assembly, const OptimiserSettings& settings, Solution& solution) {
  warnings.clear();
  if (!hold_priorities(assembly, settings, solution)) return;
  const bool priorities_proven =
      assembly.priorities.empty() || solution.outcome == Outcome::optimal;
  if (!assembly.run_steps.empty() && !hold_runs(assembly, settings, solution)) return;
  minimise(assembly, settings, solution);
  if (!solution.usable()) return;
  assembly.tighten(solution.x);
  // Of several valid prices, the highest is the cost of taking one more unit.
  for (const WrittenWindow& window : assembly.windows) {
    for (const int row : window.balance_rows) {
      if (row >= 0) lower_open_dual(assembly.program, row, solution);
    }
  }
  if (solution.outcome == Outcome::feasible && solution.bound > -unlimited) {
    report.gap = std::max(report.gap.value_or(0), relative_gap(solution.objective, solution.bound));
  }
  if (!priorities_proven) solution.outcome = Outcome::feasible;
}

}  // namespace netwatt
