#include "algorithms/mixed_integer/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "algorithms/constraint_generation.hpp"
#include "algorithms/physical.hpp"
#include "base/disjoint_sets.hpp"
#include "parallel/parallel.hpp"

namespace netwatt {
namespace {

int period_of_variable(const Problem& problem, int j) {
  return j < std::ssize(problem.periods) ? problem.periods[j] : -1;
}

// The periods within `distance` of a breach, and all of each short span, such as a day, over which
// a row sums a variable that is breached.
std::vector<bool> periods_around(const Problem& problem, std::span<const int> breached,
                                 int distance) {
  constexpr int longest_span = 300;
  const Program& program = problem.program;
  std::vector<bool> is_near(problem.periods.empty() ? 0 : std::ranges::max(problem.periods) + 1);
  const auto take = [&](int first, int last) {
    last = std::min(last, static_cast<int>(is_near.size()) - 1);
    for (int t = std::max(0, first); t <= last; ++t) is_near[t] = true;
  };
  std::vector<bool> is_breached(program.variables());
  for (const int index : breached) {
    const Exclusion& pair = problem.exclusions[index];
    is_breached[pair.one] = is_breached[pair.other] = true;
    take(pair.period - distance, pair.period + distance);
  }
  for (int row = 0; row < program.rows(); ++row) {
    const auto variables = program.variables_of_row(row);
    if (std::ranges::none_of(variables, [&](int j) { return is_breached[j]; })) continue;
    const auto period = [&](int j) { return period_of_variable(problem, j); };
    const auto [first, last] = std::ranges::minmax(variables, {}, period);
    if (period(last) - period(first) <= longest_span) take(period(first), period(last));
  }
  return is_near;
}

}  // namespace

Neighbourhoods::Neighbourhoods(const Problem& problem, std::span<const int> breached, int distance)
    : problem_(problem),
      position_(problem.program.variables(), -1),
      is_kept_(problem.program.rows()) {
  const Program& program = problem.program;
  std::vector<bool> is_inside(program.variables());
  const std::vector<bool> is_near = periods_around(problem, breached, distance);
  for (int j = 0; j < program.variables(); ++j) {
    const int period = period_of_variable(problem, j);
    is_inside[j] = period >= 0 && is_near[period];
  }
  for (int row = 0; row < program.rows(); ++row) {
    const auto variables = program.variables_of_row(row);
    is_kept_[row] =
        !variables.empty() && std::ranges::all_of(variables, [&](int j) { return is_inside[j]; });
  }

  DisjointSets joined;
  joined.reset(program.variables());
  for (int row = 0; row < program.rows(); ++row) {
    if (!is_kept_[row]) continue;
    const auto variables = program.variables_of_row(row);
    for (const int j : variables) joined.join(variables.front(), j);
  }
  std::map<int, Part> parts;
  for (int j = 0; j < program.variables(); ++j) {
    if (!is_inside[j]) continue;
    std::vector<int>& variables = parts[joined.find(j)].variables;
    position_[j] = static_cast<int>(variables.size());
    variables.push_back(j);
  }
  for (int row = 0; row < program.rows(); ++row) {
    if (is_kept_[row])
      parts[joined.find(program.variables_of_row(row).front())].rows.push_back(row);
  }
  for (int index = 0; index < std::ssize(problem.exclusions); ++index) {
    const Exclusion& pair = problem.exclusions[index];
    const int root = joined.find(pair.one);
    if (is_inside[pair.one] && root == joined.find(pair.other))
      parts[root].exclusions.push_back(index);
  }
  std::vector<bool> is_wanted(problem.exclusions.size());
  for (const int index : breached) is_wanted[index] = true;
  for (auto& [root, part] : parts) {
    const auto is_breached = [&](int index) { return is_wanted[index]; };
    if (std::ranges::any_of(part.exclusions, is_breached)) parts_.push_back(std::move(part));
  }
}

void Neighbourhoods::copy_part(const Part& part, const ImpliedBounds& bounds,
                               std::span<const double> costs, Problem& copy) const {
  const Program& program = problem_.program;
  for (const int j : part.variables) {
    copy.draft().add_variable(bounds.lower(j), bounds.upper(j), costs[j]);
  }
  std::vector<Term> terms;
  for (const int row : part.rows) {
    terms.clear();
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      terms.push_back({position_[program.column[k]], program.coefficient[k]});
    }
    copy.draft().add_row(program.row_lower[row], terms, program.row_upper[row]);
  }
  for (const int index : part.exclusions) {
    const Exclusion& pair = problem_.exclusions[index];
    copy.exclusions.push_back(
        {position_[pair.one], position_[pair.other], pair.device, pair.period, pair.is_rule});
  }
}

Neighbourhoods::Proposal Neighbourhoods::solve_part(const Part& part, const ImpliedBounds& bounds,
                                                    std::span<const double> costs,
                                                    const Solution& relaxed,
                                                    const HighsSettings& settings) const {
  Problem copy;
  copy_part(part, bounds, costs, copy);
  Solution solution;
  for (const int j : part.variables) solution.x.push_back(relaxed.x[j]);
  // Each part starts from an equal share of the cost, so that their relative gaps add up to one.
  const double share = std::abs(relaxed.objective) / size();
  copy.draft().constant = share - copy.program.objective(solution.x);

  const ImpliedBounds own_bounds(copy);
  Master master(copy, own_bounds, solution.x);
  solution.bound = share;
  bool complete = true;
  const auto solve_master = [&] {
    solution = master.solve(settings);
    complete = solution.usable() && reaches_gap(solution, settings.gap);
    return solution.outcome;
  };
  const auto add_directions = [&] {
    return complete && master.decide_directions(find_breaches(copy, solution.x).exclusions);
  };
  if (add_directions()) {
    generate_constraints(static_cast<int>(copy.exclusions.size()), solve_master, add_directions);
    if (!solution.usable() || master.rests_on_assumption()) return {.bound = 0};
  }
  Proposal proposal{std::max(0.0, solution.bound - share), master.decisions(solution.x), complete};
  for (auto& decision : proposal.decisions) decision.first = part.variables[decision.first];
  return proposal;
}

Neighbourhoods::Proposal Neighbourhoods::solve(const ImpliedBounds& bounds, const Solution& relaxed,
                                               const HighsSettings& settings, int threads) const {
  const Program& program = problem_.program;
  std::vector<double> costs = program.cost;
  for (int row = 0; row < program.rows(); ++row) {
    for (int k = program.row_start[row]; !is_kept_[row] && k < program.row_start[row + 1]; ++k) {
      costs[program.column[k]] -= relaxed.row_dual[row] * program.coefficient[k];
    }
  }
  std::vector<Proposal> proposals(parts_.size());
  parallel_for(size(), threads, [&](int index, int /*worker*/) {
    proposals[index] = solve_part(parts_[index], bounds, costs, relaxed, settings);
  });
  Proposal whole{.bound = relaxed.objective, .complete = true};
  for (const Proposal& proposal : proposals) {
    whole.bound += proposal.bound;
    whole.complete = whole.complete && proposal.complete;
    whole.decisions.insert(whole.decisions.end(), proposal.decisions.begin(),
                           proposal.decisions.end());
  }
  return whole;
}

}  // namespace netwatt
