#pragma once

#include <span>
#include <vector>

#include "netwatt/dynamic_programming.hpp"

namespace netwatt {

/// Every combination of the points of some axes, numbered with the first axis running fastest.
class Grid {
 public:
  Grid() = default;
  explicit Grid(std::vector<Axis> axes) : axes_(std::move(axes)) {}

  const std::vector<Axis>& axes() const { return axes_; }
  /// As a real number, so that a grid can be refused for its size before anything overflows.
  double count() const;
  int size() const { return static_cast<int>(count()); }
  std::vector<double> point(int index) const;
  /// Which of an axis's points the grid's point `index` lies on.
  int position(int index, int axis) const;

  /// Multilinear in `values`, which has one for each point. `unlimited` off the axes, and wherever
  /// a point with any weight is `unlimited`.
  double interpolate(std::span<const double> values, std::span<const double> state) const;

 private:
  double blend(const double* values, std::span<const double> state, std::size_t stride) const;

  std::vector<Axis> axes_;
};

}  // namespace netwatt
