#include "algorithms/mixed_integer/near_relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace netwatt {
namespace {

// The decisions that are at least `reach` periods from any that differs between the two points, or
// from the period before. A device writes its decisions one period after another.
Decisions settled_decisions(const Problem& problem, std::span<const int> integers,
                            std::span<const double> relaxed, std::span<const double> plan,
                            int reach) {
  const int count = static_cast<int>(integers.size());
  const auto period = [&](int k) {
    return integers[k] < std::ssize(problem.periods) ? problem.periods[integers[k]] : -1;
  };
  const auto decided = [&](int k) { return std::round(plan[integers[k]]); };
  std::vector<bool> is_open(count);
  for (int k = 0; k < count; ++k) {
    const bool switches =
        reach > 0 && k > 0 && period(k - 1) + 1 == period(k) && decided(k - 1) != decided(k);
    if (!switches && std::abs(relaxed[integers[k]] - decided(k)) <= 1e-4) continue;
    for (int near = std::max(0, k - reach); near < count && near <= k + reach; ++near) {
      if (period(near) - period(k) == near - k) is_open[near] = true;
    }
  }
  Decisions settled;
  for (int k = 0; k < count; ++k) {
    if (!is_open[k]) settled.emplace_back(integers[k], decided(k));
  }
  return settled;
}

}  // namespace

bool has_many_decisions(const Choices& choices) { return choices.other_integers().size() >= 400; }

std::optional<Decisions> search_near_relaxation(const Problem& problem, const ImpliedBounds& bounds,
                                                const Choices& choices, const Solution& relaxed,
                                                double gap, const Deadline& deadline) {
  constexpr int most_nodes = 100;
  constexpr double least_progress = 0.1;  // As a share of the distance to the relaxation.
  Master master(problem, bounds, relaxed.x);
  master.decide_choices(relaxed.x);
  HighsSettings highs{.deadline = deadline, .gap = std::max(gap / 4, 1e-4)};
  highs.target = relaxed.objective + 0.99 * gap * std::abs(relaxed.objective);
  highs.most_nodes = most_nodes;
  highs.searches_neighbourhoods = true;

  Solution best{.objective = unlimited};
  for (const int reach : {0, 2, 3, 4}) {
    if (best.usable()) highs.start = std::span(best.x).first(problem.program.variables());
    Solution found =
        master.solve(highs, settled_decisions(problem, choices.other_integers(), relaxed.x,
                                              best.usable() ? best.x : relaxed.x, reach));
    const double gain = best.objective - found.objective;
    const bool has_stalled =
        best.usable() &&
        !(found.usable() && gain > least_progress * (best.objective - relaxed.objective));
    if (found.usable() && gain > 0) best = std::move(found);
    if (has_stalled || best.objective <= highs.target || deadline.reached()) break;
  }
  if (!best.usable()) return std::nullopt;
  return master.decisions(best.x);
}

}  // namespace netwatt
