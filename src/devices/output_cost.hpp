#pragma once

#include <vector>

#include "devices/unit_limits.hpp"
#include "netwatt/device.hpp"

namespace netwatt {

/// The convex cost per hour of a generator's output p, where u is 1 while it runs:
///
///     fixed × u + linear × p + quadratic × p² + Σ_k rise_k × max(0, p − corner_k × u)
///
/// The sum is a piecewise linear cost in its incremental form. The corners come from a cost curve,
/// or from operating ranges. A range with a priority is instead minimised before any cost, which is
/// lexicographic (pre-emptive) goal programming.
class OutputCost {
 public:
  void declare(Parameters& p);
  void prepare(const Setup& setup) const;
  /// Adds one period's cost. `limits` is null for a generator that is always on.
  void write(Window& w, int t, Variable output, const UnitLimits* limits) const;

 private:
  struct Range {
    double above = 0;
    double cost = 0;
    int priority = 0;
    Report output;
  };

  void write_curve(Window& w, int t, Variable output, const UnitLimits* limits) const;
  void write_ranges(Window& w, int t, Variable output, const UnitLimits* limits) const;

  Series fixed_;
  Series linear_;
  Series quadratic_;
  std::vector<Point> curve_;
  std::vector<Range> ranges_;
  Report preferred_output_;
};

}  // namespace netwatt
