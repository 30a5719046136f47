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

/// The least cost is convex in the bounds and concave in the costs. So for each extreme, one kind
/// of coordinate goes into the program, and the other is at a corner, which is searched for.
Extreme find_extreme(Sense sense, Box& box, const std::vector<Influence>& influences,
                     const OptimiserSettings& settings, Optimiser& optimiser);

}  // namespace netwatt
