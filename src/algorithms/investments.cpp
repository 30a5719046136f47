#include "algorithms/investments.hpp"

#include <algorithm>
#include <cmath>

#include "program/snap.hpp"
#include "solver/highs/highs.hpp"

namespace netwatt {
namespace {

constexpr double whole_within = 1e-6;

void hold_investment(Overlay& held, const Investment& investment, double decision) {
  held.fix(investment.decision, decision);
  if (investment.size >= 0 && decision == 0) held.fix(investment.size, 0);
}

class InvestmentTree {
 public:
  InvestmentTree(Problem& problem, const InvestmentSearch& search)
      : problem_(problem), search_(search) {}

  void run(Solution& solution) {
    search_.solve(solution);
    if (!solution.usable()) return;
    explore(solution);
    if (best_.empty()) {
      solution = {.outcome = failure_};
      return;
    }
    if (!finish_with_fewest_free_steps(solution)) finish(best_, solution);
    if (!solution.usable()) return;
    solution.bound = std::min(bound_, solution.objective);
    const bool is_best = relative_gap(solution.objective, solution.bound) <= proven_gap;
    solution.outcome = is_best ? Outcome::optimal : Outcome::feasible;
  }

 private:
  // How far from whole a decision is. A size above zero is as far as its fixed cost is unpaid.
  static double distance(const Investment& investment, std::span<const double> x) {
    const double decision = x[investment.decision];
    const double fraction = std::abs(decision - std::round(decision));
    const bool is_built = investment.size >= 0 && x[investment.size] > whole_within;
    return is_built ? 1 - decision : fraction;
  }

  static double bound_of(const Solution& node) {
    return node.outcome == Outcome::optimal ? node.objective : node.bound;
  }
  bool may_beat_best(double cost) const {
    return best_.empty() || (cost < best_cost_ && relative_gap(best_cost_, cost) > search_.gap);
  }

  void explore(const Solution& node) {
    const Investment& open = *std::ranges::max_element(
        problem_.investments, {}, [&](const Investment& each) { return distance(each, node.x); });
    const bool is_promising = may_beat_best(node.objective);
    if (is_promising && distance(open, node.x) > whole_within) {
      const double decision = node.x[open.decision];
      const bool is_up_first = open.size >= 0 || decision - std::floor(decision) >= 0.5;
      for (const bool up : {is_up_first, !is_up_first}) branch(node, open, up);
      return;
    }
    bound_ = std::min(bound_, bound_of(node));
    if (!is_promising) return;
    best_ = node.x;
    best_cost_ = node.objective;
  }

  void branch(const Solution& parent, const Investment& open, bool up) {
    if (!may_beat_best(parent.objective)) {
      bound_ = std::min(bound_, bound_of(parent));
      return;
    }
    Overlay narrowed(problem_);
    const int j = open.decision;
    if (open.size >= 0) {
      hold_investment(narrowed, open, up ? 1 : 0);
    } else if (up) {
      narrowed.set_bounds(j, std::ceil(parent.x[j]), problem_.program.upper[j]);
    } else {
      narrowed.set_upper(j, std::floor(parent.x[j]));
    }
    Solution node{.outcome = Outcome::stopped};
    if (!search_.deadline.reached()) search_.solve(node);
    if (node.usable()) return explore(node);
    if (node.outcome == Outcome::infeasible) return;
    failure_ = node.outcome;
    bound_ = std::min(bound_, bound_of(parent));
  }

  void finish(std::span<const double> x, Solution& solution) {
    Overlay fixed(problem_);
    hold_investments(fixed, x);
    search_.finish(solution);
    if (solution.usable()) fixed.hide_from(solution);
  }

  // The choice among ties gives the least size that serves, of which the next whole step is taken.
  bool finish_with_fewest_free_steps(Solution& solution) {
    if (std::ranges::none_of(problem_.investments, &Investment::is_free)) return false;
    {
      Overlay others(problem_);
      for (const Investment& each : problem_.investments) {
        if (!each.is_free) hold_investment(others, each, std::round(best_[each.decision]));
      }
      search_.finish(solution);
    }
    if (!solution.usable()) return false;
    std::vector<double> x = solution.x;
    for (const Investment& each : problem_.investments) {
      x[each.decision] = std::ceil(x[each.decision] - whole_within);
    }
    finish(x, solution);
    return solution.usable() && costs_no_more(problem_.program, solution.x, best_);
  }

  Problem& problem_;
  const InvestmentSearch& search_;
  std::vector<double> best_;
  double best_cost_ = unlimited;
  double bound_ = unlimited;  // The least over the nodes that are closed.
  Outcome failure_ = Outcome::infeasible;
};

}  // namespace

void search_investments(Problem& problem, const InvestmentSearch& search, Solution& solution) {
  InvestmentTree(problem, search).run(solution);
}

void hold_investments(Overlay& held, std::span<const double> x) {
  for (const Investment& each : held.problem().investments) {
    hold_investment(held, each, std::round(x[each.decision]));
  }
}

}  // namespace netwatt
