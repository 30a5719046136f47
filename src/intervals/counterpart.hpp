// The robust counterpart for costs that lie in a box. With c(u) = c + Σ u_k d_k and each u_k in [0,
// 1],
//
//   min over x of  max over u of  c(u) · x   =   min  c · x + Σ t_k,   t_k ≥ 0,  t_k ≥ d_k · x,
//
// and the dual of the last row is the worst u_k. The optimistic counterpart instead makes each u_k
// a variable of the program.
//
// Soyster, "Convex programming with set-inclusive constraints and applications to inexact linear
// programming"; Ben-Tal, El Ghaoui and Nemirovski, "Robust Optimization", chapter 1.

#pragma once

#include <span>
#include <vector>

#include "intervals/influence.hpp"
#include "program/overlay.hpp"

namespace netwatt {

/// Extends a program, written with the coordinates `chosen` at their low end, so that it minimises
/// the cost at the worst of them; all of them enter costs. Returns a row for each, whose dual is
/// where that worst is.
std::vector<int> add_worst_costs(const std::vector<Influence>& influences,
                                 std::span<const int> chosen, Overlay& overlay);

/// Likewise, but so that the solver may pick the coordinates, all of which enter bounds. Returns
/// the variable that stands for each.
std::vector<int> add_best_bounds(const std::vector<Influence>& influences,
                                 std::span<const int> chosen, Overlay& overlay);

}  // namespace netwatt
