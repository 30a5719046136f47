#include "algorithms/outages/power_flow.hpp"

#include <utility>

#include "base/disjoint_sets.hpp"
#include "netwatt/error.hpp"

namespace netwatt {

PowerFlow::PowerFlow(int nodes, std::vector<Branch> branches)
    : branches_(std::move(branches)), position_(nodes, -1) {
  DisjointSets grids(nodes);
  DisjointSets tied(nodes);
  for (const Branch& branch : branches_) {
    if (branch.reactance) grids.join(branch.from, branch.to);
    if (branch.reactance == 0.0) tied.join(branch.from, branch.to);
    susceptance_.push_back(branch.reactance.value_or(0) == 0 ? 0 : 1 / *branch.reactance);
  }
  order_ties();
  for (int node = 0; node < nodes; ++node) {
    if (grids.find(node) == node) continue;
    position_[node] = tied.find(node) == node ? unknowns_++ : position_[tied.find(node)];
  }

  std::vector<SparseLdl::Entry> entries;
  for (std::size_t k = 0; k < branches_.size(); ++k) {
    const int from = position_[branches_[k].from];
    const int to = position_[branches_[k].to];
    if (susceptance_[k] == 0 || from == to) continue;
    if (from >= 0) entries.push_back({from, from, susceptance_[k]});
    if (to >= 0) entries.push_back({to, to, susceptance_[k]});
    if (from >= 0 && to >= 0) entries.push_back({from, to, -susceptance_[k]});
  }
  if (!factors_.factor(unknowns_, entries)) {
    throw InputError(
        {}, "security: the lines' positive and negative reactances cancel",
        "Merge each series capacitor with its line, or change its reactance a little.");
  }
  for (int& position : position_) position = position < 0 ? unknowns_ : factors_.position(position);
}

void PowerFlow::order_ties() {
  std::vector<std::vector<int>> at_node(position_.size());
  for (int k = 0; k < std::ssize(branches_); ++k) {
    if (branches_[k].reactance != 0.0) continue;
    at_node[branches_[k].from].push_back(k);
    at_node[branches_[k].to].push_back(k);
  }
  const auto hang_on = [&](int parent, int above) {
    for (const int k : std::exchange(at_node[parent], {})) {
      const bool is_from_child = branches_[k].to == parent;
      const int child = is_from_child ? branches_[k].from : branches_[k].to;
      if (k != above) ties_.push_back({k, child, parent, is_from_child ? 1.0 : -1.0});
    }
  };
  std::size_t next = 0;
  for (int root = 0; root < std::ssize(at_node); ++root) {
    for (hang_on(root, -1); next < ties_.size(); ++next) {
      hang_on(ties_[next].child, ties_[next].branch);
    }
  }
}

// Leaves the injections in `work`. A shift in a tie offsets the angles of all nodes below it.
void PowerFlow::disturb(int branch, int lane, Response& response) const {
  const auto send = [&](const Branch& along, double power) {
    response.work[position_[along.from]][lane] += power;
    response.work[position_[along.to]][lane] -= power;
  };
  if (branches_[branch].reactance != 0.0) {
    send(branches_[branch], branches_[branch].reactance ? susceptance_[branch] : 1);
    return;
  }
  std::vector<Lanes>& angle = response.angle;
  for (const Tie& tie : ties_) {
    angle[tie.child][lane] = angle[tie.parent][lane] + (tie.branch == branch ? tie.sign : 0);
  }
  for (std::size_t k = 0; k < branches_.size(); ++k) {
    const Branch& each = branches_[k];
    send(each, susceptance_[k] * (angle[each.to][lane] - angle[each.from][lane]));
  }
}

void PowerFlow::find_tie_flows(std::span<const int> disturbed, Response& response) const {
  std::vector<Lanes>& surplus = response.work;
  surplus.assign(position_.size(), {});
  for (int lane = 0; lane < std::ssize(disturbed); ++lane) {
    for (int k = 0; k < std::ssize(branches_); ++k) {
      const bool sends = k == disturbed[lane] && !branches_[k].reactance;
      const double carried = sends ? -1 : response.flow[k][lane];
      surplus[branches_[k].from][lane] -= carried;
      surplus[branches_[k].to][lane] += carried;
    }
    for (auto tie = ties_.rbegin(); tie != ties_.rend(); ++tie) {
      response.flow[tie->branch][lane] = tie->sign * surplus[tie->child][lane];
      surplus[tie->parent][lane] += surplus[tie->child][lane];
    }
  }
}

void PowerFlow::respond(std::span<const int> disturbed, Response& response) const {
  response.angle.assign(position_.size(), {});
  response.work.assign(unknowns_ + 1, {});
  response.flow.resize(branches_.size());
  for (int lane = 0; lane < std::ssize(disturbed); ++lane) disturb(disturbed[lane], lane, response);
  response.work.back() = {};
  factors_.solve(response.work);

  for (std::size_t node = 0; node < position_.size(); ++node) {
    const Lanes solved = response.work[position_[node]];
    Lanes& angle = response.angle[node];
    for (int lane = 0; lane < SparseLdl::lanes; ++lane) angle[lane] += solved[lane];
  }
  for (std::size_t k = 0; k < branches_.size(); ++k) {
    const Lanes from = response.angle[branches_[k].from];
    const Lanes to = response.angle[branches_[k].to];
    const double susceptance = susceptance_[k];
    Lanes& flow = response.flow[k];
    for (int lane = 0; lane < SparseLdl::lanes; ++lane) {
      flow[lane] = susceptance * (from[lane] - to[lane]);
    }
  }
  for (int lane = 0; lane < std::ssize(disturbed); ++lane) {
    response.flow[disturbed[lane]][lane] -= susceptance_[disturbed[lane]];
  }
  if (!ties_.empty()) find_tie_flows(disturbed, response);
}

}  // namespace netwatt
