#include "solver/kkt/pivot_pairs.hpp"

#include <algorithm>
#include <utility>

#include "solver/kkt/pivot_matching.hpp"

namespace netwatt::solver {
namespace {

constexpr int unpaired = -1;
constexpr int most_neighbours_of_dc_flow = 8;

class PairedOrder {
 public:
  PairedOrder(const KktStructure& structure, const Graph& graph)
      : structure_(structure),
        graph_(graph),
        is_dc_flow_(structure.is_dc_flow),
        partner_(graph.nodes(), unpaired) {
    is_dc_flow_.resize(graph.nodes(), 0);
    for (int row = 0; row < structure.pattern.rows; ++row) {
      if (count_of(graph.neighbours(row)) > most_neighbours_of_dc_flow) is_dc_flow_[row] = 0;
    }
  }

  /// Returns how many kept variables found a row.
  int pair_variables() {
    std::vector<int> votes(structure_.rows, 0);
    // Parallel lines give both their ends the same votes; the nearer has nothing else.
    const auto rank = [&](int row) {
      return std::pair(votes[row], -count_of(graph_.neighbours(row)));
    };
    int pairs = 0;
    for (int node = structure_.rows; node < structure_.rows + count_of(structure_.kept); ++node) {
      int best = unpaired;
      for_each_row_behind_dc_flows(node, [&](int row) {
        ++votes[row];
        if (best == unpaired || rank(row) > rank(best)) best = row;
      });
      for_each_row_behind_dc_flows(node, [&](int row) { votes[row] = 0; });
      if (best == unpaired) continue;
      partner_[node] = best;
      partner_[best] = node;
      ++pairs;
    }
    return pairs;
  }

  std::vector<int> order() const {
    std::vector<int> result;
    std::vector<int> group_of(graph_.nodes(), unpaired);
    std::vector<int> leaders;
    for (int node = 0; node < graph_.nodes(); ++node) {
      if (is_dc_flow_[node] != 0) {
        result.push_back(node);
      } else if (partner_[node] != unpaired && partner_[node] < node) {
        group_of[node] = group_of[partner_[node]];
      } else {
        group_of[node] = count_of(leaders);
        leaders.push_back(node);
      }
    }
    const Graph groups(count_of(leaders), edges_between(group_of));
    for (const int group : groups.minimum_degree_order(structure_.pattern.links)) {
      if (partner_[leaders[group]] != unpaired) result.push_back(partner_[leaders[group]]);
      result.push_back(leaders[group]);
    }
    return result;
  }

 private:
  /// The unpaired rows that become a variable's neighbours once its DC flow equations are
  /// eliminated.
  template <class Visit>
  void for_each_row_behind_dc_flows(int node, const Visit& visit) const {
    for (const int equation : graph_.neighbours(node)) {
      if (is_dc_flow_[equation] == 0) continue;
      for (const int row : graph_.neighbours(equation)) {
        if (row >= structure_.rows || is_dc_flow_[row] != 0 || partner_[row] != unpaired) continue;
        if (row >= structure_.pattern.rows || structure_.pattern.is_inequality[row] == 0)
          visit(row);
      }
    }
  }

  std::vector<Entry> edges_between(const std::vector<int>& group_of) const {
    std::vector<Entry> edges;
    std::vector<int> around;
    for (int node = 0; node < graph_.nodes(); ++node) {
      around.clear();
      for (const int other : graph_.neighbours(node)) {
        const int group = group_of[other];
        if (is_dc_flow_[node] == 0) {
          if (group > group_of[node]) edges.push_back({group_of[node], group});
        } else if (group != unpaired && std::count(around.begin(), around.end(), group) == 0) {
          for (const int earlier : around) edges.push_back({earlier, group});
          around.push_back(group);
        }
      }
    }
    return edges;
  }

  const KktStructure& structure_;
  const Graph& graph_;
  std::vector<char> is_dc_flow_;  ///< By node.
  std::vector<int> partner_;
};

}  // namespace

std::vector<int> choose_pivots(const KktStructure& structure, const Graph& graph) {
  if (structure.kept.empty()) return graph.minimum_degree_order(structure.pattern.links);
  PairedOrder paired(structure, graph);
  const int pairs = paired.pair_variables();
  if (pairs == 0)
    return with_sound_pivots(structure, graph.minimum_degree_order(structure.pattern.links));
  const bool nearly_all = pairs >= count_of(structure.kept) - pairs / 100;
  return nearly_all ? paired.order() : with_sound_pivots(structure, paired.order());
}

std::vector<char> find_dc_flow_equations(const SparsityPattern& pattern) {
  constexpr int dc_flow_length = 3;
  std::vector<int> length(pattern.rows, 0);
  for (const Entry& entry : pattern.entries) ++length[entry.row];
  std::vector<char> is_potential = pattern.is_free;
  for (const Entry& entry : pattern.entries) {
    if (length[entry.row] > dc_flow_length) is_potential[entry.column] = 0;
  }
  for (const Cone& cone : pattern.cones) is_potential[cone.x] = is_potential[cone.u] = 0;

  std::vector<int> potentials(pattern.rows, 0);
  std::vector<char> is_dc_flow = pattern.is_inequality;
  for (const Entry& entry : pattern.entries) {
    potentials[entry.row] += is_potential[entry.column];
    if (pattern.is_free[entry.column] == 0) is_dc_flow[entry.row] = 1;
  }
  for (int row = 0; row < pattern.rows; ++row) {
    if (potentials[row] != 2) is_dc_flow[row] = 0;
  }
  return is_dc_flow;
}

}  // namespace netwatt::solver
