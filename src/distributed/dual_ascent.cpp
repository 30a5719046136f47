// Dual decomposition with a proximal term, for  minimise Σ f_i(p_i) + g(s)  subject to  Σ p_i = s:
//
//   p_i = argmin  f_i(p) + λ · p + δ_i/2 ‖p − c_i‖²,
//   s   = argmin  g(s) − λ · s,
//   λ  ← λ + step × (Σ p_i − s).
//
// The proximal term makes each agent's answer unique and the dual function smooth. Once the prices
// have settled, the centres c_i move to the agents' plans; this proximal point method removes the
// term's bias. In a negotiation the term is part of each agent's bill, and its centre stays.
//
// Braun, "Hierarchical distributed optimization and predictive control of a smart grid", chapter 6;
// Rockafellar, "Monotone operators and the proximal point algorithm".

#include <algorithm>
#include <cmath>
#include <utility>

#include "distributed/methods.hpp"

namespace netwatt {
namespace {

// Prices have settled once the excess demand is this share of the agents' move from their centres.
constexpr double settled = 0.5;
constexpr int most_rounds_per_centre = 30;

double distance_between(std::span<const double> one, std::span<const double> other) {
  double squares = 0;
  for (std::size_t r = 0; r < one.size(); ++r) squares += (one[r] - other[r]) * (one[r] - other[r]);
  return std::sqrt(squares);
}

// Raises the price of each row in proportion to its excess demand.
class DualAscent {
 public:
  /// The agents get `terms` with the price added.
  DualAscent(Parties& parties, ProximalTerm terms, bool fixed_step, Iterate& iterate)
      : offer(std::move(terms)),
        parties_(parties),
        split_(parties.split),
        iterate_(iterate),
        base_price_(offer.price),
        curvature_(parties.coordinator.curvature()) {
    std::vector<double> inverse_curvature(split_.rows.size());
    for (std::size_t l = 0; l < split_.links.size(); ++l) {
      inverse_curvature[split_.links[l].row] += 1 / offer.curvature[l];
    }
    parties.ranks().sum(inverse_curvature);
    for (std::size_t r = 0; r < inverse_curvature.size(); ++r) {
      safe_step_ = std::min(safe_step_, 1 / (1 + curvature_[r] * inverse_curvature[r]));
    }
    if (fixed_step) step_ = safe_step_;
  }

  Outcome round() {
    for (std::size_t r = 0; r < excess_.size(); ++r)
      iterate_.price[r] += step_ * curvature_[r] * excess_[r];
    for (std::size_t l = 0; l < split_.links.size(); ++l) {
      offer.price[l] = base_price_[l] + iterate_.price[split_.links[l].row];
    }
    if (const Outcome outcome = parties_.ask_agents(offer, iterate_); outcome != Outcome::optimal)
      return outcome;
    total = split_.totals(iterate_.power);
    ProximalTerm to_coordinator(total.size());
    to_coordinator.centre = total;
    std::transform(iterate_.price.begin(), iterate_.price.end(), to_coordinator.price.begin(),
                   std::negate());
    supplied = parties_.coordinator.respond(to_coordinator, iterate_.plan);
    if (!supplied.usable()) return supplied.outcome;
    const Answer balanced = parties_.coordinator.balance(total, iterate_.plan);
    if (!balanced.usable()) return balanced.outcome;

    excess_.resize(total.size());
    std::transform(total.begin(), total.end(), supplied.total.begin(), excess_.begin(),
                   std::minus());
    const double before = std::exchange(residual, distance_between(total, supplied.total));
    if (residual >= before) step_ = std::max(step_ / 2, safe_step_);
    cost = balanced.cost + split_.agents_cost(iterate_.plan.x);
    parties_.history.step.push_back(step_);
    parties_.record(cost, Parties::imbalance(total, supplied));
    return Outcome::optimal;
  }

  ProximalTerm offer;
  std::vector<double> total;
  Answer supplied;  // What the coordinator would supply at these prices.
  double residual = unlimited;
  double cost = 0;

 private:
  Parties& parties_;
  const Decomposition& split_;
  Iterate& iterate_;
  std::vector<double> base_price_;
  std::vector<double> curvature_;
  std::vector<double> excess_;
  double step_ = 1;  // In units of the coordinator's curvature.
  double safe_step_ = 1;
};

}  // namespace

Termination plan_by_dual_ascent(Parties& parties, const StoppingRule& stop,
                                const DistributedOptions& options, Iterate& iterate) {
  const Decomposition& split = parties.split;
  const std::vector<double> curvature = parties.coordinator.curvature();
  ProximalTerm proximal(split.links.size());
  proximal.centre = iterate.power;
  for (std::size_t l = 0; l < split.links.size(); ++l) {
    const Link& link = split.links[l];
    proximal.curvature[l] =
        options.relaxation * curvature[link.row] * split.rows[link.row].size / link.size;
  }
  std::vector<double> centre_total = split.totals(iterate.power);
  DualAscent ascent(parties, std::move(proximal), options.fixed_step, iterate);
  Termination termination;
  for (int round = 1, centred = 0; round <= stop.rounds; ++round) {
    if (const Outcome outcome = ascent.round(); outcome != Outcome::optimal) return {outcome};
    termination.imbalance = parties.history.imbalance.back();
    const double moved = distance_between(ascent.total, centre_total);
    // A bound may be loose, or infinite if an agent has no limits.
    const bool is_at_rest = ascent.residual + moved <= 1e-4 * stop.tolerance * split.power_scale;
    if (is_at_rest) termination.outcome = Outcome::optimal;
    if (is_at_rest || ascent.residual <= settled * moved ||
        round - centred >= most_rounds_per_centre) {
      termination.bound = std::max(termination.bound, parties.bound(ascent.supplied, true));
      ascent.offer.centre = iterate.power;
      ascent.residual = unlimited;
      centre_total = ascent.total;
      centred = round;
    }
    if (termination.bound > -unlimited)
      termination.gap = parties.gap(ascent.cost, termination.bound);
    if (termination.gap.value_or(unlimited) <= stop.tolerance)
      termination.outcome = Outcome::optimal;
    if (termination.outcome == Outcome::optimal || parties.time_is_up()) break;
  }
  return termination;
}

Termination negotiate_prices(Parties& parties, const StoppingRule& stop,
                             const DistributedOptions& options, Iterate& iterate) {
  const Decomposition& split = parties.split;
  const Negotiation& tariff = options.negotiation.value();
  ProximalTerm bill(split.links.size());
  for (std::size_t l = 0; l < split.links.size(); ++l) {
    const double weight = split.rows[split.links[l].row].weight;
    bill.price[l] = weight * tariff.base_price;
    bill.curvature[l] = 2 * weight * tariff.quadratic_price.value();
    bill.centre[l] = -split.links[l].fixed;
  }
  DualAscent ascent(parties, std::move(bill), options.fixed_step, iterate);
  Termination termination;
  for (int round = 1; round <= stop.rounds; ++round) {
    if (const Outcome outcome = ascent.round(); outcome != Outcome::optimal) return {outcome};
    termination.imbalance = parties.history.imbalance.back();
    if (termination.imbalance <= stop.tolerance * split.power_scale)
      termination.outcome = Outcome::optimal;
    if (termination.outcome == Outcome::optimal || parties.time_is_up()) break;
  }
  return termination;
}

}  // namespace netwatt
