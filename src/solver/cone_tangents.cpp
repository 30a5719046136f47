#include "solver/cone_tangents.hpp"

#include <algorithm>
#include <cmath>

#include "program/cone_tangent.hpp"
#include "solver/highs/highs_simplex.hpp"

namespace netwatt {
namespace {

constexpr int most_tangent_rounds = 200;
constexpr double tangent_tolerance = 1e-9;
// Tangents are written this much larger, so that the simplex's own tolerance hides none of them.
constexpr double tangent_magnifier = 1e3;

// The program with a parabola for each square in its cost, and with its cones moved to `parabolas`.
Program without_curves(const Program& program, std::vector<Cone>& parabolas) {
  Program linear = program;
  parabolas = std::move(linear.cones);
  linear.cones = {};
  for (int j = 0; j < program.variables(); ++j) {
    if (program.quadratic[j] == 0) continue;
    parabolas.push_back(
        {.x = j, .u = linear.add_variable(0, unlimited, 1), .weight = program.quadratic[j]});
    linear.quadratic[j] = 0;
  }
  for (const Cone& cone : parabolas) linear.lower[cone.u] = std::max(0.0, linear.lower[cone.u]);
  return linear;
}

void add_tangent(Simplex& simplex, const Cone& cone, double point) {
  const double slope = 2 * cone.weight * point;
  ConeTangent(cone, point, tangent_magnifier / std::max(1.0, std::abs(slope))).add_to(simplex);
}

// Cuts off `x` at each parabola that it lies below. False if there is none.
bool add_tangents_at(Simplex& simplex, const std::vector<Cone>& parabolas,
                     const std::vector<double>& x) {
  bool added = false;
  for (const Cone& cone : parabolas) {
    const double square = cone.weight * x[cone.x] * x[cone.x];
    if (square - x[cone.u] <= tangent_tolerance * (1 + square)) continue;
    add_tangent(simplex, cone, x[cone.x]);
    added = true;
  }
  return added;
}

}  // namespace

void solve_by_tangents(const Program& program, const Deadline& deadline, Solution& solution) {
  const auto is_parabola = [](const Cone& cone) { return cone.v == Cone::none; };
  if (!std::all_of(program.cones.begin(), program.cones.end(), is_parabola)) return;
  std::vector<Cone> parabolas;
  Simplex simplex(without_curves(program, parabolas));
  Solution found;
  double reach = 1;
  for (int round = 0; round < most_tangent_rounds; ++round) {
    simplex.solve(found, deadline);
    if (found.outcome == Outcome::unbounded && reach < 1e12) {
      for (const Cone& cone : parabolas) {
        for (const double point : {-reach, reach}) add_tangent(simplex, cone, point);
      }
      reach *= 10;
      continue;
    }
    // Tangents allow more than the cones do, so they can prove that there is no plan.
    if (found.outcome == Outcome::infeasible || found.outcome == Outcome::stopped) {
      solution.outcome = found.outcome;
    }
    if (found.outcome != Outcome::optimal) return;
    if (add_tangents_at(simplex, parabolas, found.x)) continue;

    found.x.resize(program.variables());
    found.reduced_cost.resize(program.variables());
    found.row_dual.resize(program.rows());
    found.bound = found.objective;
    found.objective = program.objective(found.x);
    found.iterations = solution.iterations;
    const double gap = found.objective - found.bound;
    if (gap > 1e-7 * std::abs(found.objective)) found.outcome = Outcome::feasible;
    solution = std::move(found);
    return;
  }
}

}  // namespace netwatt
