#include "policy/stage/table_columns.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {

TableColumns::TableColumns(std::vector<const Slice*> slices, ExtendedStage& extended,
                           std::vector<int>& slacks)
    : slices_(std::move(slices)) {
  if (slices_.empty()) return;
  base_value_ = unlimited;
  for (const Slice* slice : slices_) {
    const double least = *std::min_element(slice->values.begin(), slice->values.end());
    base_value_ = std::min(base_value_, least);
    for (const double value : slice->values) {
      if (value < unlimited) spread_ = std::max(spread_, value - least);
    }
  }
  const std::vector<int>& outgoing = extended.stage->outgoing;
  const std::vector<Axis>& axes = slices_[0]->grid.axes();
  std::vector<Expression> means(outgoing.size());
  Expression total;
  for (std::size_t k = 0; k < outgoing.size(); ++k) means[k].add({outgoing[k], -1});
  for (int slice = 0; slice < std::ssize(slices_); ++slice) {
    const auto& [grid, values] = *slices_[slice];
    for (int point = 0; point < std::ssize(values); ++point) {
      if (values[point] == unlimited) continue;
      const int weight = extended.add_variable(0, 1, values[point] - base_value_, 1);
      corners_.push_back({slice, point, weight});
      total.add({weight, 1});
      const std::vector<double> state = grid.point(point);
      for (std::size_t k = 0; k < state.size(); ++k) means[k].add({weight, state[k]});
    }
  }
  extended.program.add_row(1, total, 1);
  for (std::size_t k = 0; k < outgoing.size(); ++k) {
    for (const double sign : {-1.0, 1.0}) {
      if (axes[k].discrete) continue;
      slacks.push_back(extended.add_variable(0, 0, 0, extended.units[outgoing[k]]));
      means[k].add({slacks.back(), sign});
    }
    extended.program.add_row(0, means[k], 0);
  }
}

double TableColumns::coordinate(const Corner& corner, int axis) const {
  const Grid& grid = slices_[corner.slice]->grid;
  const Axis& line = grid.axes()[axis];
  return line.discrete ? line.points[0] : grid.position(corner.point, axis);
}

std::vector<TableColumns::Corner> TableColumns::weighted(std::span<const double> x) const {
  std::vector<Corner> used;
  for (const Corner& corner : corners_) {
    if (x[corner.variable] > 1e-7) used.push_back(corner);
  }
  return used;
}

// Discrete states are split first, between two values; then the continuous state whose weights
// lie furthest apart, at a point that both sides keep.
std::optional<TableColumns::Split> TableColumns::split(std::span<const double> x) const {
  if (corners_.empty()) return std::nullopt;
  const std::vector<Corner> used = weighted(x);
  const std::vector<Axis>& axes = slices_[0]->grid.axes();
  int widest = -1;
  double widest_span = 1;
  double at = 0;
  for (int axis = 0; axis < std::ssize(axes); ++axis) {
    double low = unlimited;
    double high = -unlimited;
    double mean = 0;
    for (const Corner& corner : used) {
      low = std::min(low, coordinate(corner, axis));
      high = std::max(high, coordinate(corner, axis));
      mean += x[corner.variable] * coordinate(corner, axis);
    }
    const double span = axes[axis].discrete && high > low ? unlimited : high - low;
    if (span <= widest_span) continue;
    widest = axis;
    widest_span = span;
    at = axes[axis].discrete ? std::clamp(std::floor(mean), low, high - 1) + 0.5
                             : std::clamp(std::round(mean), low + 1, high - 1);
  }
  if (widest < 0) return std::nullopt;
  Split sides;
  double weight_above = 0;
  for (const Corner& corner : corners_) {
    const double offset = coordinate(corner, widest) - at;
    if (offset != 0) sides[offset > 0 ? 0 : 1].push_back(corner.variable);
    weight_above += x[corner.variable] * offset;
  }
  if (weight_above > 0) std::swap(sides[0], sides[1]);
  return sides;
}

double TableColumns::shortfall(std::span<const double> x, std::span<const double> state) const {
  const std::vector<Corner> used = weighted(x);
  double hull = 0;
  double weight = 0;
  for (const Corner& corner : used) {
    hull += x[corner.variable] * slices_[corner.slice]->values[corner.point];
    weight += x[corner.variable];
  }
  const Slice& slice = *slices_[used.front().slice];
  return slice.grid.interpolate(slice.values, state) - hull / weight;
}

}  // namespace netwatt
