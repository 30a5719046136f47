#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formulation/assembly.hpp"
#include "netwatt/result.hpp"
#include "solver/convex_solver.hpp"

namespace netwatt {

class TieRule;

struct OptimiserSettings {
  InteriorPointSettings convex;
  /// Whether to choose among equal plans by a second solve; see `settle_ties`.
  bool settle_ties = true;
  std::optional<double> gap;  ///< See `RunOptions::gap`.
  /// Hears of a long search among decisions. Unset where a run has many plans and its own progress.
  const std::function<void(const Progress&)>* progress = nullptr;
  TieRule* tie_rule = nullptr;  ///< Takes the place of `settle_ties`.
};

/// The settings for a run that starts now. Throws `InputError` if an option is out of range.
OptimiserSettings optimiser_settings(const RunOptions& run);

/// Finds the best physical plan of an assembly. It keeps the solver's analysis from call to call.
class Optimiser {
 public:
  /// Priorities first, which adds rows to the program, then cost, then ties. A usable solution
  /// is free of noise at its bounds.
  void solve(Assembly& assembly, const OptimiserSettings& settings, Solution& solution);

  /// Minimises and holds each level of `Assembly::priorities` in turn. False if one fails.
  bool hold_priorities(Assembly& assembly, const OptimiserSettings& settings, Solution& solution);
  /// Minimises `amount` instead of the program's cost, and adds a row that keeps it at that least
  /// value. The cost stays as it was.
  void minimise_and_hold(Assembly& assembly, std::span<const Term> amount,
                         const OptimiserSettings& settings, Solution& solution);

  /// Summed over all calls; the gap is the widest.
  SolverReport report;
  /// Those of the last call.
  std::vector<std::string> warnings;
  /// Whether a convex solve was ever not enough.
  bool has_searched = false;

 private:
  // Keeps each run of `Assembly::run_steps` for as long as possible. False if a solve fails.
  bool hold_runs(Assembly& assembly, const OptimiserSettings& settings, Solution& solution);
  // A local optimum of a plan with `Assembly::curves`.
  void minimise_nonlinear(Assembly& assembly, const OptimiserSettings& settings,
                          Solution& solution);
  // The best physical plan with whole decisions. An ordinary model takes one convex solve.
  void minimise(Assembly& assembly, const OptimiserSettings& settings, Solution& solution);
  // Takes integers as continuous, and lets devices waste energy where that pays.
  void minimise_relaxed(Assembly& assembly, const OptimiserSettings& settings, Solution& solution);
  // One solve of the program as it stands, with its ties.
  void minimise_convex(const Assembly& assembly, const OptimiserSettings& settings,
                       Solution& solution);

  ConvexSolver solver_;
};

}  // namespace netwatt
