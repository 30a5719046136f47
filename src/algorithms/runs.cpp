#include "algorithms/runs.hpp"

#include <algorithm>
#include <map>

namespace netwatt {
namespace {

// `steps` are in order of time. With scenarios, a period has several.
bool hold_run(Program& program, std::span<const RunStep> steps, const RunTest& test) {
  const auto before = [&](int end) {
    const auto is_before = [&](const RunStep& step) { return step.period < end; };
    return steps.first(std::count_if(steps.begin(), steps.end(), is_before));
  };
  int kept = steps.front().period;  // The run can last up to here, but not up to `missed`.
  int missed = steps.back().period + 2;
  double bound = 0;
  while (missed - kept > 1) {
    const int end = (kept + missed) / 2;
    const std::optional<double> least = test(before(end));
    if (!least) return false;
    (*least == unlimited ? missed : kept) = end;
    if (*least < unlimited) bound = *least;
  }
  for (const RunStep& step : steps) {
    if (step.period < kept) {
      double& upper = program.upper[step.variable];
      upper = std::min(upper, std::max(bound, program.lower[step.variable]));
    } else {
      program.lower[step.ended] = program.upper[step.ended] = 1;
    }
  }
  return true;
}

}  // namespace

bool hold_longest_runs(Assembly& assembly, const RunTest& test) {
  std::map<std::pair<int, int>, std::vector<RunStep>> by_run;
  for (const RunStep& step : assembly.run_steps) by_run[{step.device, step.run}].push_back(step);
  const auto is_earlier = [](const RunStep& a, const RunStep& b) { return a.period < b.period; };
  std::multimap<int, std::span<const RunStep>> by_start;
  for (auto& [key, steps] : by_run) {
    std::stable_sort(steps.begin(), steps.end(), is_earlier);
    by_start.emplace(steps.front().period, steps);
  }
  return std::all_of(by_start.begin(), by_start.end(),
                     [&](const auto& run) { return hold_run(assembly.program, run.second, test); });
}

}  // namespace netwatt
