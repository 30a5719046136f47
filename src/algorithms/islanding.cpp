#include "algorithms/islanding.hpp"

#include <algorithm>
#include <map>

#include "program/largest.hpp"

namespace netwatt {
namespace {

// `steps` are in order of time. With scenarios, a period has several.
bool hold_island(Overlay& held, std::span<const IslandingStep> steps, const IslandingTest& test) {
  const auto before = [&](int end) {
    const auto is_before = [&](const IslandingStep& step) { return step.period < end; };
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
  for (const IslandingStep& step : steps) {
    if (step.period < kept) {
      const int j = step.variable;
      const Program& program = held.program();
      held.set_upper(j, std::min(program.upper[j], std::max(bound, program.lower[j])));
    } else {
      held.fix(step.ended, 1);
    }
  }
  return true;
}

}  // namespace

IslandingTest least_excess_test(Problem& problem, const SolveStep& solve, Solution& solution) {
  return [&](std::span<const IslandingStep> steps) -> std::optional<double> {
    Overlay trial(problem);
    std::vector<Term> excess;
    for (const IslandingStep& step : steps) {
      excess.push_back({step.excess, 1});
      trial.set_upper(step.excess, unlimited);
      trial.set_row_bounds(step.row, -unlimited, 0);
    }
    trial.set_objective(excess);
    solve(solution);
    if (!solution.usable()) return std::nullopt;
    const double share = solution.objective / std::max(largest_magnitude_of(solution.x), 1e-2);
    return share > 1e-7 ? unlimited : share > 1e-10 ? 1.01 * solution.objective : 0;
  };
}

bool hold_longest_islands(Overlay& held, const IslandingTest& test) {
  std::map<std::pair<int, int>, std::vector<IslandingStep>> by_run;
  for (const IslandingStep& step : held.problem().islanding_steps)
    by_run[{step.device, step.run}].push_back(step);
  const auto is_earlier = [](const IslandingStep& a, const IslandingStep& b) {
    return a.period < b.period;
  };
  std::multimap<int, std::span<const IslandingStep>> by_start;
  for (auto& [key, steps] : by_run) {
    std::stable_sort(steps.begin(), steps.end(), is_earlier);
    by_start.emplace(steps.front().period, steps);
  }
  return std::all_of(by_start.begin(), by_start.end(),
                     [&](const auto& run) { return hold_island(held, run.second, test); });
}

}  // namespace netwatt
