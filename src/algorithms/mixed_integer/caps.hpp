#pragma once

#include <optional>
#include <span>
#include <vector>

#include "algorithms/mixed_integer/implied_bounds.hpp"
#include "program/overlay.hpp"

namespace netwatt {

/// A relaxed program may be unbounded only because it can waste energy without end. While these
/// caps live they stop that. Each is twice what a physical plan can reach, so it sets no price.
class WasteCaps {
 public:
  WasteCaps(Problem& problem, const ImpliedBounds& bounds);

  /// Whether some cap does not follow from the model. See `ImpliedBounds::assumed_reach`.
  bool rests_on_assumption() const { return !assumed_.empty(); }
  /// If the plan `x` runs into such a cap, it would go on without end: the direction of that.
  std::optional<std::vector<double>> runaway(std::span<const double> x) const;

 private:
  Overlay caps_;
  std::vector<int> assumed_;
  double assumed_reach_;
};

}  // namespace netwatt
