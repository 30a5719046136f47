#pragma once

#include <optional>

#include "control/problem.hpp"

namespace netwatt {

/// How a run ended whose last plan looked further, and so did not meet the end conditions there.
struct OpenEnding {
  const States* states;
  double cost;
};

/// What the first `periods` cost in two other ways: {hindsight, uncontrolled}, each with its status
/// and, if that is usable, its cost and metrics.
///
/// With hindsight, one plan knows the truth; this is the perfect-foresight (prescient) bound.
/// Uncontrolled, stores move and flexible loads draw only what they must, as early as they may,
/// whatever the price; all else runs at least cost. Where the end conditions make hindsight dearer
/// than an `ending`, it ends like that instead.
Value find_yardsticks(const ControlProblem& problem, const Inputs& truth, int periods,
                      const std::optional<OpenEnding>& ending, OptimiserSettings settings);

}  // namespace netwatt
