#pragma once

#include <span>
#include <string>
#include <vector>

#include "netwatt/result.hpp"
#include "network/assembly.hpp"
#include "solver/interior_point.hpp"

namespace netwatt {

struct OptimiserSettings {
  InteriorPointSettings convex;
  /// Whether to choose among equal plans by a second solve; see `settle_ties`.
  bool settle_ties = true;
};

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

  /// Summed over all calls.
  SolverReport report;
  /// Those of the last call.
  std::vector<std::string> warnings;

 private:
  void minimise(const Program& program, const OptimiserSettings& settings, Solution& solution);

  InteriorPoint interior_point_;
};

}  // namespace netwatt
