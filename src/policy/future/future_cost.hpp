#pragma once

#include <span>
#include <vector>

#include "policy/future/cut_set.hpp"
#include "policy/grid.hpp"

namespace netwatt {

/// Values on a grid over the continuous states, for one combination of the discrete ones. Those
/// have axes too, of one point each.
struct Slice {
  Grid grid;
  std::vector<double> values;  ///< `unlimited` where the state is infeasible.
};

/// The cost-to-go or value function: the cost of all later periods, by the state after one period
/// and in one of its nodes. It is either convex, with cuts and feasibility cuts, or a table of
/// slices. After the last period it is empty.
struct FutureCost {
  /// `unlimited` where the state is known to be infeasible.
  double value(std::span<const double> state) const;
  /// By one continuous state; NaN where there is no value.
  double slope(std::span<const double> state, int axis) const;

  CutSet cuts;
  /// A state is infeasible where one is above 0. Their largest slope is 1.
  std::vector<Plane> feasibility_cuts;
  std::vector<Slice> slices;
};

/// By stage, then node.
using FutureCosts = std::vector<std::vector<FutureCost>>;

}  // namespace netwatt
