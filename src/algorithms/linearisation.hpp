#pragma once

#include <functional>
#include <span>

#include "formulation/assembly.hpp"
#include "solver/interior_point/interior_point.hpp"

namespace netwatt {

inline constexpr const char* local_optimum_warning =
    "the model is not convex, so the plan is a local optimum; a cheaper one may exist";

/// How `find_local_optimum` solves its convex programs.
struct TangentSolver {
  /// Solves the assembly's program as it stands.
  std::function<void(Solution&)> solve;
  InteriorPointSettings convex;
  /// Rows that the search for a feasible start may ignore.
  std::span<const int> loose_rows;
  /// Whether a condition holds here or in any process that has another part of the plan.
  std::function<bool(bool)> anywhere = [](bool condition) { return condition; };
};

/// Solves convex programs in turn until the plan is physical: it follows every curve, keeps every
/// exclusion, and loses no more than it must. Each curve is replaced by its tangent at the last
/// plan, with a cost on moving away from there; waste is forbidden where it shows.
///
/// If that takes more than one solve, the outcome is at best `feasible`.
void find_local_optimum(Assembly& assembly, const TangentSolver& solver, Solution& solution);

}  // namespace netwatt
