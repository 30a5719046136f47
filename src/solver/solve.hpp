// The one way from a convex program to its solution.
//
// The problem is that of `Program`, with its integers relaxed. The policy is the same for every
// caller:
//
//   1. Bounds far beyond every other number, such as 1e9 for "none", are left out. What is optimal
//      without them and keeps them is optimal with them; otherwise the nearest are put back.
//   2. A program without cycles is solved exactly by the tree solver.
//   3. Any other goes to the interior point, which also proves infeasibility and unboundedness.
//   4. If that stalls on a linear or a small quadratic program, HiGHS solves it.
//
// A caller that gets `Outcome::stalled` has nothing else to try.

#pragma once

#include <memory>

#include "program/program.hpp"
#include "solver/settings.hpp"

namespace netwatt {

/// Keeps its analysis and memory, so that solving a pattern again does not allocate.
class Solver {
 public:
  Solver();
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// Overwrites `solution`, reusing its memory. `settings.start` must be another solution.
  void solve(const Program& program, const SolverSettings& settings, Solution& solution);

 private:
  class Methods;
  std::unique_ptr<Methods> methods_;
};

/// For a program that is solved once.
Solution solve(const Program& program, const SolverSettings& settings = {});

}  // namespace netwatt
