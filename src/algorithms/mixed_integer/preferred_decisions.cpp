#include "algorithms/mixed_integer/preferred_decisions.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "program/snap.hpp"

namespace netwatt {

std::optional<Decisions> preferred_decisions(const Program& program,
                                             std::span<const Term> preference,
                                             std::span<const double> x, const Deadline& deadline) {
  constexpr int most_nodes = 100;
  Program level = program;
  const auto fix = [&](int j) { level.lower[j] = level.upper[j] = x[j]; };
  const auto is_whole = [&](int j) { return std::abs(x[j] - std::round(x[j])) <= 1e-6; };
  std::vector<Term> cost;
  double least = 0;
  for (int j = 0; j < program.variables(); ++j) {
    if (std::exchange(level.quadratic[j], 0) != 0) fix(j);
    if (std::exchange(level.cost[j], 0) == 0) continue;
    cost.push_back({j, program.cost[j]});
    least += program.cost[j] * x[j];
  }
  level.add_row(-unlimited, cost, least + 5e-9 * size_of_costs(program, x));
  level.constant = 0;
  for (const auto [j, weight] : preference) level.cost[j] = weight;
  for (const Cone& cone : std::exchange(level.cones, {})) {
    for (const int j : {cone.x, cone.u, cone.v}) {
      if (j != Cone::none) fix(j);
    }
  }

  const bool starts_whole = std::ranges::all_of(program.integers, is_whole);
  const Solution chosen =
      solve_mixed_integer(level, {.deadline = deadline,
                                  .start = starts_whole ? x : std::span<const double>(),
                                  .most_nodes = most_nodes});
  if (!chosen.usable() || (starts_whole && chosen.objective > level.objective(x) - 1e-6))
    return std::nullopt;
  Decisions decisions;
  for (const int j : program.integers) decisions.emplace_back(j, std::round(chosen.x[j]));
  return decisions;
}

}  // namespace netwatt
