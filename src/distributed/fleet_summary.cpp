// What a distributed method reports of its plans.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "base/tidy.hpp"
#include "distributed/fleet_planner.hpp"

namespace netwatt {

std::string FleetPlanner::describe_residuals(const Termination& termination) const {
  const Units& units = roles_.system.units;
  std::string text = fmt::format("the imbalance was {:.3g} {}", termination.imbalance, units.power);
  if (termination.price_residual) {
    text += fmt::format(" and the price residual {:.3g} {}", *termination.price_residual,
                        units.spell(unit::price));
  }
  if (termination.gap)
    text += fmt::format(" and the gap to the least cost at most {:.2g}%", 100 * *termination.gap);
  return text;
}

std::string FleetPlanner::failure() const {
  const Outcome outcome = iterate_.plan.outcome;
  if (outcome == Outcome::infeasible) {
    for (const std::string& name : roles_.ranks.gather(parties_.agents.find_infeasible())) {
      if (!name.empty())
        return "no plan meets every constraint: " + quote(name) + " cannot meet its own terms";
    }
    return "no plan meets every constraint: the agents cannot balance their nets within the limits";
  }
  if (outcome == Outcome::stopped)
    return "the time limit came before a plan was found; allow more time";
  if (outcome == Outcome::unbounded) {
    return fmt::format("method {} found that a cost falls without end; limit every device's power",
                       name_of(method_));
  }
  const bool ran_out = std::ssize(parties_.history.cost) >= options_.rounds;
  return fmt::format("method {} found no plan that balances in {} rounds: {}. {} method central.",
                     name_of(method_), parties_.rounds, describe_residuals(termination_),
                     ran_out ? "Raise distributed.rounds, or use" : "Use");
}

Value FleetPlanner::details() const {
  Value history = Value::map();
  const auto add_series = [&](const char* name, std::vector<double> values) {
    for (double& value : values) value = tidy(value);
    if (!values.empty()) history.add(name, std::move(values));
  };
  add_series("cost", first_history_.cost);
  add_series("imbalance", first_history_.imbalance);
  add_series("price_residual", first_history_.price_residual);
  add_series("step", first_history_.step);
  const double rounds = std::max(1, parties_.rounds);
  Value details = {{"agents", roles_.agents_in_all},
                   {"ranks", roles_.ranks.size()},
                   {"plans", plans_},
                   {"unconverged_plans", unconverged_plans_},
                   {"rounds", parties_.rounds},
                   {"converged", unconverged_plans_ == 0 && iterate_.plan.usable()},
                   {"imbalance", termination_.imbalance},
                   {"round_seconds", seconds_ / rounds},
                   {"bytes_per_round", std::round(static_cast<double>(bytes_sent_) / rounds)},
                   {"history", history}};
  if (termination_.price_residual) details.add("price_residual", *termination_.price_residual);
  return details;
}

void FleetPlanner::summarise(Result& result) const {
  result.solver = {
      .method = name_of(method_),
      .iterations = parties_.rounds,
      .seconds = seconds_,
      .vector_blocks = static_cast<int>(roles_.ranks.sum(parties_.agents.vector_blocks()))};
  if (plans_ == 1) result.solver.gap = termination_.gap;
  result.details.set("distributed", details());
  for (const std::string& warning : warnings_) {
    if (std::find(result.warnings.begin(), result.warnings.end(), warning) ==
        result.warnings.end()) {
      result.warnings.push_back(warning);
    }
  }
  if (unconverged_plans_ > 0) {
    const std::string plans = plans_ == 1 ? ":"
                                          : fmt::format(" in {} of {} plans; in the last of them",
                                                        unconverged_plans_, plans_);
    result.warnings.push_back(
        fmt::format("method {} stopped before it converged{} {}. The plan keeps every constraint; "
                    "allow more rounds or time for a cheaper one",
                    name_of(method_), plans, describe_residuals(last_unconverged_)));
  }
  if (bills_ && iterate_.plan.usable()) result.details.set("negotiation", bills_->describe());
}

}  // namespace netwatt
