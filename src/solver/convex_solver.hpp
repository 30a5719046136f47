#pragma once

#include <memory>

#include "solver/interior_point/interior_point.hpp"

namespace netwatt {
namespace solver {
class TreeSolver;
}

/// Solves a convex program exactly if it is a tree, and otherwise with the interior point. Like
/// that, it does not allocate for a pattern that it has seen.
class ConvexSolver {
 public:
  ConvexSolver();
  ConvexSolver(ConvexSolver&&) noexcept;
  ConvexSolver& operator=(ConvexSolver&&) noexcept;
  ~ConvexSolver();

  /// Overwrites `solution`, reusing its memory. A back end other than `automatic` rules out the
  /// tree. `settings.start` must be another solution than that.
  void solve(const Program& program, const InteriorPointSettings& settings, Solution& solution);

 private:
  std::unique_ptr<solver::TreeSolver> tree_;
  InteriorPoint interior_point_;
};

}  // namespace netwatt
