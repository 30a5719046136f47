// Certificates that a program has no optimum, by Farkas's lemma. For rows  l ≤ A x ≤ u:
//
//   infeasible:  the phase-one program  min Σ p + q,  l ≤ A x + size (p − q) ≤ u,  p, q ≥ 0  has a
//                positive optimum;
//   unbounded:   a direction d of the recession cone has  Q d = 0  and  cᵀd < 0.
//
// Both are found by programs that always have an optimum, so the iteration itself needs no
// self-dual embedding. Boyd and Vandenberghe, "Convex Optimization", sections 5.8 and 11.4.

#pragma once

#include "program/program.hpp"
#include "program/solution.hpp"

namespace netwatt::solver {

/// Whether some cone of the program needs `with_plain_cones`.
bool has_awkward_cones(const Program& program);

/// Writes into `plain` the same program with v ≥ 0 among the bounds. A cone whose u or v cannot be
/// positive has no interior, so it is replaced by the bounds x = 0, u ≥ 0 and given weight 0.
void with_plain_cones(const Program& program, Program& plain);

/// Always feasible and bounded: minimises the violation of `program`'s rows and cones, each against
/// its own size. `typical_size` is that of an unlimited one.
///
/// A positive lower bound on it proves the program infeasible, and its duals are the certificate.
Program least_violation_program(const Program& program, double typical_size);

/// Always feasible and bounded: finds the steepest direction, within a box, that stays feasible for
/// ever. The objective is scaled so that no direction can reach below −1 for each variable.
Program steepest_ray_program(const Program& program);

/// Whether the objective falls along `ray` and no row or cone ever blocks it, up to rounding.
bool is_descending_ray(const Program& program, const std::vector<double>& ray);

}  // namespace netwatt::solver
