#pragma once

#include <memory>
#include <vector>

#include "solver/interior_point/iterate.hpp"
#include "solver/interior_point/path_settings.hpp"
#include "solver/optimality.hpp"

namespace netwatt::solver {

/// Mehrotra's predictor-corrector method, an infeasible primal-dual path-following method, for
///
///   minimise  cᵀx + ½ xᵀQ x   subject to  A x = b,  x within its bounds,
///
/// where Q is diagonal. Inequalities get slacks, and cones are linearised at each point as
/// `ConeRows`; their v ≥ 0 must be among the bounds. With the distance s and the dual z of each
/// bound, the central path for μ > 0 is where
///
///   A x = b,     c + Q x − Aᵀy − z_lower + z_upper = 0,     s z = μ,
///
/// and at μ = 0 these are the KKT conditions, the last being complementarity. Eliminating z from
/// Newton's equations leaves the system of `KktSolver`, with D = Q + Σ z / s. Each iteration
/// factors it once and solves twice:
///
///   1. The predictor, or affine direction, aims at μ = 0. The share ρ of the gap Σ s z that its
///      longest step would leave gives the centring parameter σ = ρ³.
///   2. The corrector aims at σ μ, and cancels the predictor's second-order terms ds dz.
///
/// Mehrotra, "On the implementation of a primal-dual interior point method". The regularisation
/// acts as a proximal term, which damps the steps but does not move the optimum (Friedlander and
/// Orban, "A primal-dual regularized interior-point method for convex quadratic programs").
///
/// In a large program, a few of the many bounds block every step. A *projected* step goes on past
/// them, and then puts each slack and dual back to at least a share of what it was:
///
///   s ← max(s + α ds, β s),     z ← max(z + α dz, β z).
///
/// This is the projection of Gondzio's "Multiple centrality corrections in a primal-dual method for
/// linear programming", without his extra solve. What it cuts off is left in the residuals, and the
/// next Newton step removes it. The last steps are never projected.
///
/// It keeps its analysis and memory while the pattern stays the same.
class PathFollower {
 public:
  /// Ends `optimal`, `stalled`, `stopped`, or `infeasible` if bounds cross. Unless optimal, the
  /// solution has the right sizes but no meaning. Starts from `guess` if there is one.
  void solve(const Program& program, const SolverSettings& settings, const PathSettings& path,
             const Solution* guess, Solution& solution);

  /// The mean size of the variables in the last solve.
  double typical_size() const { return typical_size_; }
  /// The least error of any point that the last solve checked; infinite if it checked none.
  double least_error() const { return least_error_; }

 private:
  class Run;
  Obstacle load(const Program& program, const SolverSettings& settings);

  std::unique_ptr<Iterate> iterate_;
  std::size_t fingerprint_ = 0;
  BackEnd back_end_ = BackEnd::automatic;
  const Kernels* kernels_ = nullptr;

  double typical_size_ = 1;
  double least_error_ = unlimited;
  OptimalityCheck check_;
  std::vector<double> cone_dual_;
  Solution candidate_;  ///< A later point, until it proves better than the one already found.
};

}  // namespace netwatt::solver
