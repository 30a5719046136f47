#pragma once

#include <memory>
#include <vector>

#include "solver/interior_point/interior_point.hpp"
#include "solver/interior_point/workspace.hpp"
#include "solver/optimality.hpp"

namespace netwatt::solver {

/// How boldly to follow the central path.
struct Tactics {
  int most_iterations;
  /// Give up after this many iterations in which nothing has halved.
  int patience;
  double primal_regularisation;
  double least_regularisation;  ///< The floor of the primal one, against the last mu.
  double dual_regularisation;
  double row_slack;
  double least_centring;
  double step_share;  ///< Of the way to the nearest bound.
  bool equal_steps;   ///< Whether primal and dual move together.
};

/// Mehrotra's predictor-corrector method ("On the implementation of a primal-dual interior point
/// method") for programs whose cones have v ≥ 0 among their bounds. It keeps its analysis and
/// memory while the pattern stays the same.
class PathFollower {
 public:
  /// Ends `optimal`, `stalled`, `stopped`, or `infeasible` if bounds cross. Unless optimal, the
  /// solution has the right sizes but no meaning. Starts from `guess` if there is one.
  void solve(const Program& program, const InteriorPointSettings& settings, const Tactics& tactics,
             const Solution* guess, Solution& solution);

  /// The mean size of the variables in the last solve.
  double typical_size() const { return typical_size_; }

 private:
  class Run;
  Obstacle load(const Program& program, const InteriorPointSettings& settings);

  std::unique_ptr<Workspace> workspace_;
  std::size_t fingerprint_ = 0;
  BackEnd back_end_ = BackEnd::automatic;
  const Kernels* kernels_ = nullptr;

  double typical_size_ = 1;
  OptimalityCheck check_;
  std::vector<double> cone_dual_;
  Solution candidate_;  ///< A later point, until it proves better than the one already found.
};

}  // namespace netwatt::solver
