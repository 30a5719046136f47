#pragma once

#include <span>
#include <vector>

#include "algorithms/mixed_integer/implied_bounds.hpp"
#include "formulation/assembly.hpp"
#include "solver/highs/highs.hpp"

namespace netwatt {

/// Variables of an assembly, with the values to which they are fixed.
using Decisions = std::vector<std::pair<int, double>>;

/// Adds a binary that lets only `pair.one` be positive if it is 1, and only `pair.other` if it is
/// 0. That takes two rows.
Variable add_direction(Program& program, const Exclusion& pair, const ImpliedBounds& bounds);

/// A mixed-integer linear program that no physical plan can beat. Tangents stand in for quadratic
/// costs and cones, as in Duran and Grossmann, "An outer-approximation algorithm for a class of
/// mixed-integer nonlinear programs". Its variables begin with those of the assembly.
class Master {
 public:
  /// The first tangents are laid around `relaxed`, the relaxed program's solution.
  Master(const Assembly& assembly, const ImpliedBounds& bounds, std::span<const double> relaxed);

  bool is_linear() const { return curves_.empty(); }
  /// Gives these of the assembly's exclusions, and those around them, a decision each. False if
  /// all of these have one already.
  bool decide_directions(std::span<const int> breached);
  /// Whether a decision rests on `ImpliedBounds::assumed_reach`.
  bool rests_on_assumption() const { return rests_on_assumption_; }
  void add_tangents(std::span<const double> x);

  /// `settings.start` is empty or a physical plan.
  Solution solve(HighsSettings settings) const;
  /// Those in a solution of this program.
  Decisions decisions(std::span<const double> x) const;

 private:
  /// A cone, with the ratios x / v at which it has tangents.
  struct Curve {
    Cone cone;
    double width;  ///< Of the range in which the ratio is expected.
    std::vector<double> touched;
  };

  void decide_direction(int exclusion);
  void add_curve(const Cone& cone, std::span<const double> relaxed);
  void add_tangent(Curve& curve, double ratio);
  void add_secant(const RelaxedLoss& loss);
  std::vector<double> extended(std::span<const double> plan) const;

  const Assembly& assembly_;
  const ImpliedBounds& bounds_;
  Program program_;
  std::vector<Curve> curves_;
  std::vector<int> direction_;  // Each exclusion's decision, which is 1 for `one`; or -1.
  bool rests_on_assumption_ = false;
};

}  // namespace netwatt
