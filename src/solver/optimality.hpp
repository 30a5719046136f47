#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "program/program.hpp"
#include "program/solution.hpp"

namespace netwatt::solver {

/// How far a solution is from optimal. Each measure is relative, and 0 at the optimum.
struct Errors {
  /// The worst row, bound or cone against the size of its terms, or else what all the rows'
  /// residuals are worth at their duals, against the objective.
  double primal = unlimited;
  /// The duality gap against the objective. A reduced cost that points at a missing bound, and is
  /// more than the tolerance of its terms, counts here with that share.
  double gap = unlimited;
  /// The worst product of a slack and its dual, each against its own scale. It keeps the small
  /// parts of a program from being lost in the gap of the large ones.
  double sharpness = unlimited;
  double least_scale = unlimited;  ///< What the gap is measured against if the objective is less.

  double worst() const { return std::max(primal, gap); }
};

/// The objective against which a gap is measured. `turnover` is the sum of its terms' sizes.
double objective_scale(double objective, double constant, double turnover);

/// Checks a solution against the program as given, using nothing of the solver's own form.
///
/// It measures the KKT conditions: primal feasibility, and the complementarity of each row's dual
/// y and each reduced cost  r = c + 2 q x − Aᵀy  with the slack of the bound that it points at. By
/// weak duality, the objective less Σ |dual| × slack is a lower bound on the optimum.
class OptimalityCheck {
 public:
  /// Takes `x`, `row_dual` and a multiplier for each cone's  u − w x² / v ≥ 0.
  /// Fills the solution's reduced costs, objective and bound.
  Errors run(const Program& program, std::span<double> cone_dual, double tolerance,
             Solution& solution);

 private:
  std::vector<float> dual_scale_;  ///< For each variable, the size of its reduced cost's terms.
};

}  // namespace netwatt::solver
