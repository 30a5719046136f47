#include "policy/future/future_cost.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {
namespace {

// Across the point where both sides are feasible, else on the side that is.
double slope_in_slice(const Slice& slice, std::span<const double> state, int axis) {
  const std::vector<double>& points = slice.grid.axes()[axis].points;
  if (points.size() < 2) return std::nan("");
  const double step = (points[1] - points[0]) / 4;
  std::vector<double> moved(state.begin(), state.end());
  const auto value_at = [&](double shift) {
    moved[axis] = state[axis] + shift;
    return slice.grid.interpolate(slice.values, moved);
  };
  const double down = value_at(-step) < unlimited ? -step : 0;
  const double up = value_at(step) < unlimited ? step : 0;
  return (value_at(up) - value_at(down)) / (up - down);
}

}  // namespace

double FutureCost::value(std::span<const double> state) const {
  for (const Plane& feasibility_cut : feasibility_cuts) {
    if (feasibility_cut.at(state) > 1e-7 * (1 + std::abs(feasibility_cut.intercept)))
      return unlimited;
  }
  if (cuts.size() > 0) return cuts.height(cuts.highest(state), state);
  double least = slices.empty() ? 0 : unlimited;
  for (const Slice& slice : slices) {
    least = std::min(least, slice.grid.interpolate(slice.values, state));
  }
  return least;
}

double FutureCost::slope(std::span<const double> state, int axis) const {
  if (cuts.size() > 0) return cuts.plane(cuts.highest(state))[1 + axis];
  for (const Slice& slice : slices) {
    if (slice.grid.interpolate(slice.values, state) == unlimited) continue;
    return slope_in_slice(slice, state, axis);
  }
  return std::nan("");
}

}  // namespace netwatt
