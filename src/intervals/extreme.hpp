// The range of the least cost over a box of uncertain inputs (interval programming):
//
//   min and max over u in the box of   v(u) = min f(x, u)  subject to  x in X(u).
//
// v is convex in the inputs that enter bounds, and concave in those that enter costs. So the lowest
// v is one convex program in the first kind, at a corner of the second. The highest is one robust
// counterpart in the second kind, at a corner of the first. Inputs in which v is monotone go to
// their end. The other corners are tried one by one, or if they are too many, by a local ascent;
// finding the worst corner is NP-hard.
//
// Hladík, "Optimal value range in interval linear programming"; Gabrel, Murat and Remli, "Linear
// programming with interval right hand sides".

#pragma once

#include <string>

#include "intervals/influence.hpp"
#include "planning/optimiser.hpp"

namespace netwatt {

enum class Sense { lowest, highest };

/// The lowest or highest that the least cost can be within the box.
struct Extreme {
  BoxPoint point;
  /// Infinite where no plan is feasible, or the cost has no lower end; NaN if nothing was solved.
  double cost;
  /// Empty if the extreme is exact. Otherwise it says why the true one may lie further out.
  std::string doubt;
  /// The plan at `point`. For the highest, its cost is no higher at any other prices in the box.
  Solution solution;
  std::vector<BindingLimit> binding_limits;  ///< For the highest.
};

Extreme find_extreme(Sense sense, Box& box, const std::vector<Influence>& influences,
                     const OptimiserSettings& settings, Optimiser& optimiser);

}  // namespace netwatt
