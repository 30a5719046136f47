#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "algorithms/lexicographic.hpp"
#include "netwatt/result.hpp"
#include "planning/outage_screen.hpp"
#include "planning/ties.hpp"

namespace netwatt {

struct OptimiserSettings {
  SolverSettings convex;
  bool settle_ties = true;    ///< Whether to choose among plans of equal cost; see `TieBreaker`.
  std::optional<double> gap;  ///< See `RunOptions::gap`.
  /// Hears of a long search among decisions. Unset where a run has many plans and its own progress.
  const std::function<void(const Progress&)>* progress = nullptr;
  TrunkPreferences* trunk_preferences = nullptr;
  bool shows_whole_plan = true;  ///< Unset if nobody will see more than its first window.
};

/// The settings for a run that starts now. Throws `InputError` if an option is out of range.
OptimiserSettings optimiser_settings(const RunOptions& run);

/// Finds the best physical plan of an assembly, by nesting the algorithms:
///
///   lexicographic levels ⊃ whole sizes ⊃ screening of outages ⊃ sequential linearisation ⊃
///   mixed-integer search ⊃ a convex solve and ties
///
/// An ordinary model passes straight through to one convex solve. What a plan must keep, such as
/// the least amount of each priority, stays in `held`, the innermost overlay on the assembly.
/// The optimiser keeps the solver's analysis from call to call.
class Optimiser {
 public:
  /// Priorities first, then islands, then cost, then ties. A usable solution is free of noise at
  /// its bounds.
  void solve(const Assembly& assembly, Overlay& held, const OptimiserSettings& settings,
             Solution& solution);
  /// Minimises the program's objective as it stands, without ties. It refers to its arguments.
  SolveStep level(const Assembly& assembly, Overlay& held, OptimiserSettings settings);

  /// Summed over all calls; the gap is the widest.
  SolverReport report;
  /// Those of the last call.
  std::vector<std::string> warnings;
  /// Whether a convex solve was ever not enough.
  bool has_searched = false;

 private:
  struct Job {
    const Assembly& assembly;
    Overlay& held;
    OptimiserSettings settings;
  };

  void minimise(Job job, Solution& solution);
  void minimise_operation(Job job, Solution& solution);
  void minimise_as_written(Job job, Solution& solution);
  void minimise_mixed_integer(Job job, Solution& solution);
  void minimise_convex(const Job& job, Solution& solution);
  void solve_relaxed(const Job& job, Solution& solution);
  void settle(const Job& job, Solution& solution);

  void minimise_secure(const Job& job, bool keeps_decisions, Solution& solution);
  void solve_relaxed_secure(Job job, Solution& solution);
  bool add_outage_rows(const Job& job, Solution& solution);

  Solver solver_;
  TieBreaker ties_;
  OutageScreen screen_;
};

}  // namespace netwatt
