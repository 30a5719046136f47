#include "algorithms/mixed_integer/diving.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "algorithms/mixed_integer/choices.hpp"
#include "algorithms/physical.hpp"
#include "solver/highs/highs_simplex.hpp"

namespace netwatt {
namespace {

// The ways to settle one decision, the most promising first.
struct OpenDecision {
  int period = std::numeric_limits<int>::max();
  std::vector<Decisions> ways;
};

std::vector<Decisions> ways_to_choose(const Choice& choice, int nearest) {
  std::vector<int> options{nearest};
  for (int option = -1; option < choice.options; ++option) {
    if (option != nearest) options.push_back(option);
  }
  std::vector<Decisions> ways;
  for (const int option : options) {
    Decisions& way = ways.emplace_back();
    for (int k = 0; k < choice.options; ++k)
      way.emplace_back(choice.first + k, k == option ? 1 : 0);
  }
  return ways;
}

OpenDecision earliest_open_decision(const Problem& problem, const Choices& choices,
                                    std::span<const double> x) {
  OpenDecision open;
  for (const int j : choices.other_integers()) {
    const double nearest = std::round(x[j]);
    if (std::abs(x[j] - nearest) <= 1e-6 || problem.periods[j] >= open.period) continue;
    const double other = nearest < x[j] ? nearest + 1 : nearest - 1;
    open = {problem.periods[j], {{{j, nearest}}, {{j, other}}}};
  }
  const std::vector<Choices::Pick> picks = choices.picks(x);
  for (std::size_t index = 0; index < picks.size(); ++index) {
    const Choice& choice = problem.choices[index];
    if (picks[index].is_met || choice.period >= open.period) continue;
    open = {choice.period, ways_to_choose(choice, picks[index].option)};
  }
  for (const int index : find_breaches(problem, x).exclusions) {
    const Exclusion& pair = problem.exclusions[index];
    if (pair.period >= open.period) continue;
    const auto [weaker, stronger] =
        std::minmax({pair.one, pair.other}, [&](int a, int b) { return x[a] < x[b]; });
    open = {pair.period, {{{weaker, 0.0}}, {{stronger, 0.0}}}};
  }
  return open;
}

}  // namespace

Solution dive(const Problem& problem, const Deadline& deadline) {
  const Program& program = problem.program;
  const Choices choices(problem);
  Simplex simplex(program);
  Solution solution;
  simplex.solve(solution, deadline);
  const double bound = solution.objective;
  const auto succeeds = [&](const Decisions& way) {
    const auto is_allowed = [&](const auto& each) {
      return program.lower[each.first] <= each.second && each.second <= program.upper[each.first];
    };
    if (!std::ranges::all_of(way, is_allowed)) return false;
    for (const auto& [j, value] : way) simplex.set_bounds(j, value, value);
    simplex.solve(solution, deadline);
    if (solution.usable()) return true;
    for (const auto& [j, value] : way) simplex.set_bounds(j, program.lower[j], program.upper[j]);
    return false;
  };
  const std::size_t decisions = program.integers.size() + problem.exclusions.size();
  for (std::size_t fixed = 0; solution.usable() && fixed <= decisions; ++fixed) {
    const OpenDecision open = earliest_open_decision(problem, choices, solution.x);
    if (open.ways.empty()) {
      for (const auto& [j, value] : choices.round(solution.x)) solution.x[j] = value;
      return {.outcome = Outcome::feasible,
              .x = std::move(solution.x),
              .objective = solution.objective,
              .bound = bound};
    }
    if (std::ranges::find_if(open.ways, succeeds) == open.ways.end()) break;
  }
  return {};
}

}  // namespace netwatt
