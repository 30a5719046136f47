#pragma once

#include <optional>

#include "control/problem.hpp"

namespace netwatt {

/// How a run ended whose last plan looked further, and so did not meet the end conditions there.
struct OpenEnding {
  const States* states;
  double cost;
};

/// What a run's periods cost in other ways.
struct Yardsticks {
  /// `hindsight` and `uncontrolled`, each with its status and, if that is usable, its cost and
  /// metrics. `self_consumption` is a cost alone, and is there only where the rule applies.
  Value costs;
  double stock_uncontrolled = 0;  ///< The energy in store at the end.
  double stock_by_rule = 0;
};

/// Whether some store has a surplus or a deficit to follow.
bool has_self_consumption(const ControlProblem& problem);
/// Of all stores together.
double stored_energy(const ControlProblem& problem, const States& states);

/// For the first `periods`. With hindsight, one plan knows the truth; this is the perfect-foresight
/// (prescient) bound. Where the end conditions make it dearer than an `ending`, it ends like that
/// instead. `BaselinePlanner` describes the other two.
Yardsticks find_yardsticks(const ControlProblem& problem, const Inputs& truth, int periods,
                           const std::optional<OpenEnding>& ending, OptimiserSettings settings);

}  // namespace netwatt
