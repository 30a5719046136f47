#pragma once

#include <algorithm>

#include "solver/kkt/batch.hpp"

namespace netwatt::solver {

/// The point of the central path that a Newton direction aims at. All zero is the affine direction,
/// straight for the optimum.
struct CentringTarget {
  double centre = 0;        ///< The target for each product of a slack and its dual.
  double second_order = 0;  ///< The share of the affine direction's second-order terms to cancel.
  double keep_primal = 0;   ///< The share of the residuals to leave.
  double keep_dual = 0;
  double largest_second_order = far_bound;  ///< The most that one of those counts, against s z.
};

enum class Pass {
  affine,      ///< Finds `affine_dx`.
  corrector,   ///< Finds `dx` and `dy`.
  refinement,  ///< Improves them.
};

/// A move along the corrected direction.
struct Step {
  CentringTarget target;
  double primal = 0;
  double dual = 0;
  /// No slack or dual falls below this share of its value. What that cuts off becomes a residual.
  double least_share = 0;
};

struct Regularisation {
  /// D is at least this over size², as if the variable had distant bounds.
  double primal = 0;
  /// A row's diagonal grows by this share.
  double dual = 0;
  /// And by this much Σ (a x)² / mu, so that no row is held closer than √slack of its terms. Where
  /// there is no interior, that keeps the duals from growing without end.
  double slack = 0;
  double mu = 0;
  double free_factor = 1;  ///< Multiplies `primal` for variables without bounds.
};

/// Sums and maxima over variables and rows. Each pass fills the few that it can.
struct Totals {
  // Of the problem.
  double sized = 0;  ///< Variables whose size is known.
  double size = 0;
  double reach = 0;                ///< Half the widths of the likely ranges.
  double priced_reach = 0;         ///< The same for the variables that have a cost.
  double complementary_pairs = 0;  ///< Bounds, each with a slack and a dual.
  double cost_span = 0;            ///< How much the objective can change within the sizes.

  // Of a point.
  double gap = 0;  ///< The complementarity gap, Σ slack × dual.
  double objective = 0;
  double turnover = 0;      ///< Σ |cost of a variable|.
  double dual_error = 0;    ///< Σ |dual residual| × size.
  double primal_error = 0;  ///< The largest weighted row residual.

  // Of a direction; the two errors then are those of the linear solve.
  double primal_rate = 0;  ///< One over the step at which the first slack vanishes.
  double dual_rate = 0;
  double gap_slope = 0;  ///< Σ z ds, for the affine direction.
  double gap_bend = 0;   ///< Σ ds² z / s, likewise.
  /// Σ slack × dual × the share of the slack by which a whole step would pass zero.
  double primal_overshoot = 0;
  double dual_overshoot = 0;  ///< The same for the dual.

  void merge(const Totals& other) {
    for (double Totals::*sum :
         {&Totals::sized, &Totals::size, &Totals::reach, &Totals::priced_reach,
          &Totals::complementary_pairs, &Totals::cost_span, &Totals::gap, &Totals::objective,
          &Totals::turnover, &Totals::dual_error, &Totals::gap_slope, &Totals::gap_bend,
          &Totals::primal_overshoot, &Totals::dual_overshoot}) {
      this->*sum += other.*sum;
    }
    for (double Totals::*most : {&Totals::primal_error, &Totals::primal_rate, &Totals::dual_rate}) {
      this->*most = std::max(this->*most, other.*most);
    }
  }
};

/// What a pass works on. Blocks and root talk through the links: a block reads a value of the root
/// for each link and adds to a sum for each, and the root is given those sums by node.
struct Job {
  const Batch& batch;
  const Scratch& scratch;
  Totals& totals;
  const double* link_input = nullptr;
  double* link_sums = nullptr;
  const double* from_blocks = nullptr;
};

/// The passes over one batch, compiled for each vector width.
struct Kernels {
  int lanes;

  /// Estimates sizes from bounds and rows, and sums the links' terms.
  void (*estimate_sizes)(const Job&);
  /// Sizes what is left, from the links' sizes or else as `fallback`, and chooses a central x.
  void (*start_primal)(const Job&, double fallback);
  /// Chooses bound duals whose products with the slacks are `mu`.
  void (*start_dual)(const Job&, double mu);
  /// Moves a guess at x and y inside the bounds, and chooses duals that fit it. Reads the links' y.
  void (*start_warm)(const Job&, double mu, double margin);

  /// Takes sizes from the current point, and reads the links' x. Spoils the residuals.
  void (*update_sizes)(const Job&);

  void (*advance)(const Job&, const Step&);
  void (*measure_gap)(const Job&);
  /// Finds residuals and D at the current point. Reads the links' y and sums their activity.
  void (*linearise)(const Job&, const Regularisation&);
  /// Adds the batch's matrix to `Scratch::matrix` and factors it, leaving the border.
  void (*factor)(const Job&, const Regularisation&);

  /// Sums how a block would move its links if their duals stayed as they are.
  void (*respond)(const Job&, Pass, const CentringTarget&);
  /// Finds and measures the direction, given the change in the links' duals, and sums how it moves
  /// the links. The change in the batch's own duals is left in `Scratch::by_node[0]`.
  void (*complete)(const Job&, Pass, const CentringTarget&);
  /// Measures how far the corrected direction misses its equations.
  void (*measure_error)(const Job&, const CentringTarget&);
};

/// The widest kernels that this processor runs, with at most `most_lanes` unless that is 0.
const Kernels& choose_kernels(int most_lanes);

}  // namespace netwatt::solver
