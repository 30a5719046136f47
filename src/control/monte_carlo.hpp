#pragma once

#include <optional>
#include <span>
#include <vector>

#include "netwatt/result.hpp"

namespace netwatt {

/// What is kept of each of many runs.
struct RunOutcome {
  double cost = 0;
  double violations = 0;
  std::vector<double> metrics;
};

RunOutcome outcome_of(const Result& result);

/// The mean, spread and confidence interval of independent runs.
/// Adds `runs` to the details of the first run's result. Runs that were cut short are empty.
void add_monte_carlo_statistics(std::span<const std::optional<RunOutcome>> outcomes,
                                Result& result);

}  // namespace netwatt
