// A block Jacobi method with exact steps, for  minimise Σ f_i(p_i) + g(Σ p_i).
//
// At the present total, the coordinator's cost g has the gradient λ and the curvature H. Each agent
// proposes its best reply to that quadratic model,
//
//   q_i = argmin  f_i(q) + λ · q + κ_i H/2 ‖q − p_i‖²,
//
// where κ_i ≥ 1 anticipates that others move too. The coordinator then picks a step θ in [0, 1] for
// each cluster of agents that minimises the whole cost, and  p_i ← p_i + θ (q_i − p_i).  Every
// iterate is feasible, and the cost never rises.
//
// Braun, "Hierarchical distributed optimization and predictive control of a smart grid",
// algorithm 6.

#include <algorithm>
#include <numeric>

#include "distributed/methods.hpp"

namespace netwatt {
namespace {

constexpr int rounds_between_bounds = 5;
constexpr int rounds_at_rest = 20;

// With no quadratic cost to go by, any curvature will do that suits the size of the prices.
std::vector<double> positive_curvature(const Parties& parties) {
  std::vector<double> curvature = parties.coordinator.curvature();
  const double least = 1e-3 * parties.price_scale() / parties.split.power_scale;
  for (std::size_t r = 0; r < curvature.size(); ++r) {
    if (curvature[r] == 0) curvature[r] = least * parties.split.rows[r].weight;
  }
  return curvature;
}

class Cooperation {
 public:
  Cooperation(Parties& parties, const DistributedOptions& options, Iterate& iterate)
      : parties_(parties),
        split_(parties.split),
        iterate_(iterate),
        curvature_(positive_curvature(parties)),
        anticipation_(options.anticipation),
        fixed_step_(options.fixed_step),
        clusters_(std::clamp(split_.roles.agents_in_all, 1, options.clusters)),
        cluster_of_(split_.roles.agents(), -1) {
    std::int64_t number = split_.roles.agents_before;
    for (int agent = 0; agent < split_.roles.agents(); ++agent) {
      if (!split_.roles.plans_for(agent)) continue;
      cluster_of_[agent] = static_cast<int>(number++ * clusters_ / split_.roles.agents_in_all);
    }
  }

  Termination run(const StoppingRule& stop) {
    if (const Outcome start = parties_.make_feasible(iterate_); start != Outcome::optimal)
      return {start};
    Answer answer = parties_.coordinator.balance(split_.totals(iterate_.power), iterate_.plan);
    Termination termination;
    for (int round = 1; round <= stop.rounds && answer.usable(); ++round) {
      if (const Outcome outcome = propose(answer); outcome != Outcome::optimal) return {outcome};
      answer = fixed_step_ ? take_fixed_step() : take_best_steps(answer);
      if (!answer.usable()) break;
      const double cost = answer.cost + split_.agents_cost(iterate_.plan.x);
      parties_.history.step.push_back(std::reduce(answer.steps.begin(), answer.steps.end()) /
                                      clusters_);
      parties_.record(cost, 0);

      const bool must_stop = parties_.time_is_up();
      if (round % (rounds_between_bounds * (1 + round / 50)) == 0) {
        termination.bound = std::max(termination.bound, parties_.bound(answer, true));
      }
      if (termination.bound > -unlimited) termination.gap = parties_.gap(cost, termination.bound);
      if (termination.gap.value_or(unlimited) <= stop.tolerance)
        termination.outcome = Outcome::optimal;
      if (round > rounds_at_rest && has_come_to_rest(stop)) termination.outcome = Outcome::optimal;
      if (must_stop || termination.outcome == Outcome::optimal) break;
    }
    if (!answer.usable()) return {answer.outcome};
    iterate_.price = answer.price;
    return termination;
  }

 private:
  // A bound may be loose, or infinite if an agent has no limits.
  bool has_come_to_rest(const StoppingRule& stop) const {
    const std::vector<double>& costs = parties_.history.cost;
    return parties_.gap(costs[costs.size() - 1 - rounds_at_rest], costs.back()) <=
           1e-4 * stop.tolerance;
  }

  // Each agent minimises the coordinator's cost as if a share of the others moved with it.
  Outcome propose(const Answer& answer) {
    ProximalTerm offer(split_.links.size());
    offer.centre = iterate_.power;
    for (std::size_t l = 0; l < split_.links.size(); ++l) {
      const Link& link = split_.links[l];
      const double others = split_.rows[link.row].size / link.size - 1;
      offer.price[l] = answer.price[link.row];
      offer.curvature[l] = (1 + anticipation_ * others) * curvature_[link.row];
    }
    return parties_.ask_agents(offer, proposal_);
  }

  Answer take_best_steps(const Answer& last) {
    Answer answer = parties_.coordinator.choose_steps(last.total, directions(), iterate_.plan);
    if (answer.usable()) move(answer.steps);
    return answer;
  }

  // The mean of the plans in which one agent alone moves. None of them is dearer, so neither is it.
  Answer take_fixed_step() {
    const std::vector<double> steps(clusters_, 1.0 / std::max(1, split_.roles.agents_in_all));
    move(steps);
    Answer answer = parties_.coordinator.balance(split_.totals(iterate_.power), iterate_.plan);
    answer.steps = steps;
    return answer;
  }

  std::vector<Direction> directions() const {
    const Program& program = split_.program();
    const std::size_t width = split_.rows.size() + 2;  // The totals, the slope and the curvature.
    std::vector<double> sums(clusters_ * width);
    for (int agent = 0; agent < split_.roles.agents(); ++agent) {
      if (cluster_of_[agent] < 0) continue;
      const auto own = std::span(sums).subspan(cluster_of_[agent] * width, width);
      for (int l = split_.first_link[agent]; l < split_.first_link[agent + 1]; ++l) {
        own[split_.links[l].row] += proposal_.power[l] - iterate_.power[l];
      }
      for (const int j : split_.variables[agent]) {
        const double change = proposal_.plan.x[j] - iterate_.plan.x[j];
        own[width - 2] +=
            (program.cost[j] + 2 * program.quadratic[j] * iterate_.plan.x[j]) * change;
        own[width - 1] += program.quadratic[j] * change * change;
      }
    }
    parties_.ranks().sum(sums);
    std::vector<Direction> all;
    for (int cluster = 0; cluster < clusters_; ++cluster) {
      const auto own = std::span(sums).subspan(cluster * width, width);
      all.push_back({{own.begin(), own.end() - 2}, own[width - 2], own[width - 1]});
    }
    return all;
  }

  void move(std::span<const double> steps) {
    for (int agent = 0; agent < split_.roles.agents(); ++agent) {
      if (cluster_of_[agent] < 0) continue;
      for (const int j : split_.variables[agent]) {
        iterate_.plan.x[j] +=
            steps[cluster_of_[agent]] * (proposal_.plan.x[j] - iterate_.plan.x[j]);
      }
    }
    iterate_.power = split_.powers(iterate_.plan.x);
    iterate_.plan.row_dual = proposal_.plan.row_dual;
  }

  Parties& parties_;
  const Decomposition& split_;
  Iterate& iterate_;
  Iterate proposal_;
  std::vector<double> curvature_;
  double anticipation_;
  bool fixed_step_;
  int clusters_;
  std::vector<int> cluster_of_;  // By agent; -1 if another rank plans for it.
};

}  // namespace

Termination plan_cooperatively(Parties& parties, const StoppingRule& stop,
                               const DistributedOptions& options, Iterate& iterate) {
  return Cooperation(parties, options, iterate).run(stop);
}

// Against its own costs, an agent weighs its deviation as if all agents had the same.
Termination plan_decentralized(Parties& parties, Iterate& iterate) {
  const Decomposition& split = parties.split;
  const std::vector<double> curvature = positive_curvature(parties);
  ProximalTerm offer(split.links.size());
  for (std::size_t first = 0, end = 0; first < split.links.size(); first = end) {
    const Link& opening = split.links[first];
    double energy = 0;
    double hours = 0;
    for (; end < split.links.size() && split.links[end].agent == opening.agent &&
           split.rows[split.links[end].row].net == split.rows[opening.row].net;
         ++end) {
      const Link& link = split.links[end];
      const double h = split.roles.system.time.hours(split.rows[link.row].period);
      energy += h * (link.fixed + link.idle);
      hours += h;
    }
    for (std::size_t l = first; l < end; ++l) {
      const Link& link = split.links[l];
      offer.centre[l] = energy / hours - link.fixed;
      offer.curvature[l] = curvature[link.row] * split.rows[link.row].agents;
    }
  }
  if (const Outcome outcome = parties.ask_agents(offer, iterate); outcome != Outcome::optimal)
    return {outcome};
  const Answer answer = parties.coordinator.balance(split.totals(iterate.power), iterate.plan);
  if (!answer.usable()) return {answer.outcome};
  iterate.price = answer.price;
  parties.record(answer.cost + split.agents_cost(iterate.plan.x), 0);
  return {Outcome::optimal};
}

}  // namespace netwatt
