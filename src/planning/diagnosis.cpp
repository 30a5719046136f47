#include "planning/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/conflicts.hpp"
#include "analysis/outages.hpp"
#include "analysis/sizes.hpp"
#include "base/text.hpp"
#include "planning/least_factor.hpp"
#include "program/snap.hpp"

namespace netwatt {
namespace {

struct Findings {
  std::vector<Conflict> conflicts;
  bool has_overload = false;  // After an outage.
};

// A device that cannot meet its own terms comes first, whatever its nets could supply; then a net
// that cannot balance, whatever the limits allow; then the limits.
Findings find_conflicts(Planner& planner, const OptimiserSettings& settings,
                        std::span<const std::string> future_names) {
  PlanRequest request = planner.request();
  request.elastic = true;
  request.labels = true;
  request.risk = {};
  planner.assemble(request);
  const Assembly& assembly = planner.assembly();

  std::vector<std::string> window_names(assembly.windows.size());
  for (int s = 0; s < std::ssize(future_names); ++s) {
    if (planner.branch(s) >= 0) window_names[planner.branch(s)] = future_names[s];
    if (planner.trunk(s) > 0) window_names[planner.trunk(s)] = future_names[s];
  }
  Solution solution;
  const auto least = [&](std::initializer_list<Breach> breaches) -> std::vector<Conflict> {
    const std::vector<Term> amount = violation(assembly, breaches);
    if (amount.empty()) return {};
    planner.minimise_first(amount, Hold::by_row, settings, solution);
    if (!solution.usable()) return {};
    return describe_conflicts(assembly, solution, breaches, window_names);
  };
  std::vector<Conflict> conflicts = least({Breach::physical, Breach::goal});
  if (conflicts.empty()) conflicts = least({Breach::balance});
  if (!conflicts.empty()) return {conflicts};
  conflicts = least({Breach::limit});
  const auto is_overload = [&](const Slack& slack) {
    return solution.x[slack.variable] > 0 && worst_outage(assembly, slack, solution.x);
  };
  return {conflicts, !conflicts.empty() && std::ranges::any_of(assembly.slacks, is_overload)};
}

std::string summary_of(const std::vector<Conflict>& conflicts) {
  constexpr std::size_t shown = 5;
  if (conflicts.empty()) return "no plan meets every constraint, by a margin too small to locate";
  std::string message = "no plan meets every constraint:";
  for (std::size_t i = 0; i < std::min(shown, conflicts.size()); ++i) {
    message += "\n  " + conflicts[i].message;
  }
  if (conflicts.size() > shown) message += fmt::format("\n  and {} more", conflicts.size() - shown);
  return message;
}

// The devices whose variables move along the direction in which the cost falls.
std::string describe_ray(const Assembly& assembly, std::span<const double> ray) {
  const System& system = assembly.system();
  const double noise = 1e-5 * largest_magnitude_of(ray);
  std::vector<std::string> names = endless_sizes(assembly, ray, noise);
  if (!names.empty()) {
    return fmt::format(
        "the cost falls without end as the {} {} {}, since each further unit earns more than it "
        "costs. Give {} a max, or check the costs and the prices.",
        names.size() == 1 ? "size" : "sizes", join_names(names),
        names.size() == 1 ? "grows" : "grow", names.size() == 1 ? "it" : "one of them");
  }
  for (std::size_t device = 0; !ray.empty() && device < system.devices.size(); ++device) {
    const auto moves = [&](const WrittenWindow& window) {
      const OwnerSpan& span = window.owners[device];
      return std::any_of(
          window.terms.begin() + span.first_term, window.terms.begin() + span.end_term,
          [&](const SlotTerm& term) { return std::abs(ray[term.variable]) > noise; });
    };
    if (std::any_of(assembly.windows.begin(), assembly.windows.end(), moves)) {
      names.push_back(quote(system.devices[device].name));
    }
  }
  return fmt::format(
      "the cost falls without end, as nothing limits {}. Give one of them a limit, "
      "such as power_max, energy_max or sell_max, or check their prices.",
      names.empty() ? "some devices" : join_names(names));
}

}  // namespace

void explain_failure(Planner& planner, const OptimiserSettings& settings,
                     std::span<const std::string> future_names, Result& result) {
  const Outcome outcome = planner.solution().outcome;
  result.status = Status::failed;
  if (outcome == Outcome::infeasible) {
    result.status = Status::infeasible;
    const PlanRequest request = planner.request();
    const Findings found = find_conflicts(planner, settings, future_names);
    result.conflicts = found.conflicts;
    result.message = summary_of(result.conflicts);
    if (found.has_overload) advise_on_overloads(planner, request, settings, result);
  } else if (outcome == Outcome::unbounded) {
    result.status = Status::unbounded;
    Solution ray = planner.solution();
    if (ray.x.empty()) {
      Overlay held(planner.assembly());
      planner.optimiser().solve(planner.assembly(), held, settings, ray);
    }
    result.message = describe_ray(planner.assembly(), ray.x);
  } else if (outcome == Outcome::stopped) {
    result.message = settings.convex.deadline.interrupted()
                         ? "interrupted before a plan was found"
                         : "the time limit came before a plan was found; allow more time";
  } else {
    result.message =
        "the solver made no more progress. Look for numbers of very different size, such as a huge "
        "limit that stands for none, or export the program for another solver.";
  }
}

}  // namespace netwatt
