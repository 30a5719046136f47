#include "policy/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "netwatt/error.hpp"

namespace netwatt {
namespace {

// A state this near to a point, as a share of the axis's size, is on it. Rounding must not lend
// weight to an infeasible neighbour.
constexpr double on_point = 1e-10;
constexpr double most_axis_points = 1e8;

}  // namespace

Axis Axis::grid(double low, double high, int count) {
  const bool is_span = std::isfinite(high - low) && low < high && count >= 2;
  if ((!is_span && !(low == high && count == 1)) || count > most_axis_points) {
    throw InputError({}, fmt::format("an axis has {} points from {} to {}", count, low, high),
                     "Give finite ends, the lower first, and from 2 to 100,000,000 points.");
  }
  Axis axis{.points = std::vector<double>(count, high)};
  for (int k = 0; k + 1 < count; ++k) axis.points[k] = low + (high - low) * k / (count - 1);
  return axis;
}

Axis Axis::whole(int low, int high) {
  const double count = std::clamp(1.0 + high - low, 0.0, 2 * most_axis_points);
  Axis axis = grid(low, high, static_cast<int>(count));
  axis.discrete = true;
  return axis;
}

double Grid::count() const {
  double count = 1;
  for (const Axis& axis : axes_) count *= static_cast<double>(axis.points.size());
  return count;
}

std::vector<double> Grid::point(int index) const {
  std::vector<double> state;
  state.reserve(axes_.size());
  for (const Axis& axis : axes_) {
    const int points = static_cast<int>(axis.points.size());
    state.push_back(axis.points[index % points]);
    index /= points;
  }
  return state;
}

int Grid::position(int index, int axis) const {
  for (int k = 0; k < axis; ++k) index /= static_cast<int>(axes_[k].points.size());
  return index % static_cast<int>(axes_[axis].points.size());
}

double Grid::interpolate(std::span<const double> values, std::span<const double> state) const {
  return blend(values.data(), state, values.size());
}

// Interpolates along the last axis of `state`, between two blocks of the axes before it.
double Grid::blend(const double* values, std::span<const double> state, std::size_t stride) const {
  if (state.empty()) return *values;
  const Axis& axis = axes_[state.size() - 1];
  const std::vector<double>& points = axis.points;
  const double x = state.back();
  const double slack = on_point * std::max(std::abs(points.front()), std::abs(points.back()));
  const auto above = std::lower_bound(points.begin(), points.end(), x - slack);
  if (above == points.end() || std::isnan(x)) return unlimited;
  stride /= points.size();
  const auto at = [&](auto point) {
    return blend(values + (point - points.begin()) * stride, state.first(state.size() - 1), stride);
  };
  if (*above <= x + slack) return at(above);
  if (above == points.begin() || axis.discrete) return unlimited;
  const double share = (x - above[-1]) / (*above - above[-1]);
  return (1 - share) * at(above - 1) + share * at(above);
}

}  // namespace netwatt
