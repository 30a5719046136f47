#pragma once

#include <optional>
#include <span>

#include "solver/kkt/kkt_solver.hpp"

namespace netwatt::solver {

/// The interior point's x, y and bound duals for one pattern, and the moves that it makes.
class Iterate {
 public:
  Iterate(const Program& program, BackEnd back_end, const Kernels& kernels)
      : system(program, back_end, kernels) {}

  /// Estimates sizes and sets a central x with y = 0. Returns the totals of the problem.
  Totals start_primal();
  void start_dual(double mu);
  void start_warm(const Program& program, const Solution& guess, double mu, double margin);
  /// Takes the sizes from the current point. Must be followed by `linearise`.
  void update_sizes();

  /// Takes `step` if there is one, then finds residuals and factors. Returns the point's totals.
  Totals linearise(const std::optional<Step>& step, const Regularisation& regularisation);
  /// Takes a step without factoring, and returns the gap. The direction is lost.
  double advance(const Step& step);
  void unload(const Program& program, Solution& solution, std::span<double> cone_dual);

  BlockSystem system;
  KktSolver kkt{system};

 private:
  /// Runs `pass` on the blocks and then on the root.
  template <class BatchPass>
  Totals run(const double* border, const BatchPass& pass);
};

}  // namespace netwatt::solver
