#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "program/solution.hpp"
#include "solver/optimality.hpp"
#include "solver/tree/forest.hpp"
#include "solver/tree/two_ways.hpp"

namespace netwatt::solver {

/// Solves a program without cycles or cones exactly, in one pass up its trees and one down.
///
/// The program is  minimise Σ fⱼ(xⱼ)  subject to rows, where each fⱼ is a convex linear or
/// quadratic cost within bounds, and the graph of variables and rows is a forest. Variables and
/// rows are scaled so that each row's terms simply add up to the flow of the variable above it. The
/// least cost of a branch, as a function of its flow x, then follows from those of its parts g and
/// h:
///
///   in parallel (terms of a row):     f(x) = min over u of g(u) + h(x − u),
///   in series (costs of a variable):  f(x) = g(x) + h(x).
///
/// This is dynamic programming on a tree, and the first rule is the infimal convolution. Each
/// function is held as its subdifferential, a `SupplyCurve`, on which the first rule adds flows at
/// equal price and the second prices at equal flow (Rockafellar, "Network Flows and Monotropic
/// Optimization"). Going up, the curves are added; going down, each flow and price is shared out.
///
/// It keeps its analysis and memory while the pattern stays the same.
class TreeSolver {
 public:
  /// True if `solution` is optimal to `tolerance`. False says nothing about the program.
  bool solve(const Program& program, double tolerance, Solution& solution);

 private:
  void analyse(const Program& program);
  bool find_scales(const Program& program);
  bool list_own_curves(const Program& program);
  bool add_up();
  void share_out();
  bool read(const Program& program, Solution& solution) const;

  bool draw_alike(int twin) const;
  TwoWays two_ways(const Forest::Join& join) const;
  /// Keeps a curve, which may have been written at `free_`.
  SupplyCurve keep(SupplyCurve curve);

  std::optional<std::size_t> fingerprint_;
  std::optional<Forest> forest_;
  std::vector<double> scale_;       ///< The flow for each unit of a variable, or of a row's terms.
  std::vector<double> twin_draw_;   ///< By first twin, which draws 1: what the second draws.
  std::vector<SupplyCurve> curve_;  ///< By part.
  std::vector<Knot> point_;         ///< By part, where it ends up on its curve.

  std::unique_ptr<Knot[]> knots_;
  Knot* free_ = nullptr;
  Knot* end_ = nullptr;
  OptimalityCheck check_;
};

}  // namespace netwatt::solver
