#include "control/monte_carlo.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/statistics.hpp"
#include "base/tidy.hpp"

namespace netwatt {
namespace {

// `half_width` is that of the mean's 95% confidence interval.
Value statistics_of(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double sd = *least == *most ? 0 : std::sqrt(squares / (count - 1));
  return {{"mean", tidy(mean)},
          {"sd", tidy(sd)},
          {"half_width", tidy(normal_quantile(0.975) * sd / std::sqrt(count))},
          {"min", *least},
          {"max", *most}};
}

}  // namespace

RunOutcome outcome_of(const Result& result) {
  RunOutcome outcome{result.cost, result.details["control"]["violations"].number()};
  for (const auto& metric : result.metrics) outcome.metrics.push_back(metric.value);
  return outcome;
}

void add_monte_carlo_statistics(std::span<const std::optional<RunOutcome>> outcomes,
                                Result& result) {
  const auto gather = [&](const auto& value_of) {
    std::vector<double> values;
    for (const auto& outcome : outcomes) {
      if (outcome) values.push_back(value_of(*outcome));
    }
    return values;
  };
  const std::vector<double> costs = gather([](const RunOutcome& run) { return run.cost; });
  if (costs.size() < outcomes.size()) {
    result.status = Status::feasible;
    result.warnings.push_back(
        fmt::format("only {} of {} runs were completed, and count in the spread", costs.size(),
                    outcomes.size()));
  }
  if (costs.empty()) return;
  Value metrics = Value::map();
  for (const auto& metric : result.metrics) {
    const auto of_run = [&](const RunOutcome& run) { return run.metrics.at(metrics.size()); };
    metrics.add(metric.name, statistics_of(gather(of_run)));
  }
  result.details.set(
      "runs",
      {{"count", costs.size()},
       {"costs", costs},
       {"cost", statistics_of(costs)},
       {"violations", statistics_of(gather([](const RunOutcome& run) { return run.violations; }))},
       {"metrics", metrics}});
}

}  // namespace netwatt
