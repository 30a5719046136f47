#include "solver/kkt/pivot_pairs.hpp"

#include <algorithm>
#include <utility>

#include "solver/kkt/pivot_matching.hpp"

namespace netwatt::solver {
namespace {

constexpr int unpaired = -1;
constexpr int most_neighbours_of_law = 8;

class PairedOrder {
 public:
  PairedOrder(const Shape& shape, const Graph& graph)
      : shape_(shape), graph_(graph), is_law_(shape.is_law), partner_(graph.nodes(), unpaired) {
    is_law_.resize(graph.nodes(), 0);
    for (int row = 0; row < shape.outline.rows; ++row) {
      if (count_of(graph.neighbours(row)) > most_neighbours_of_law) is_law_[row] = 0;
    }
  }

  /// Returns how many kept variables found a row.
  int pair_variables() {
    std::vector<int> votes(shape_.rows, 0);
    // Parallel lines give both their ends the same votes; the nearer has nothing else.
    const auto rank = [&](int row) {
      return std::pair(votes[row], -count_of(graph_.neighbours(row)));
    };
    int pairs = 0;
    for (int node = shape_.rows; node < shape_.rows + count_of(shape_.kept); ++node) {
      int best = unpaired;
      for_each_row_behind_laws(node, [&](int row) {
        ++votes[row];
        if (best == unpaired || rank(row) > rank(best)) best = row;
      });
      for_each_row_behind_laws(node, [&](int row) { votes[row] = 0; });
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
      if (is_law_[node] != 0) {
        result.push_back(node);
      } else if (partner_[node] != unpaired && partner_[node] < node) {
        group_of[node] = group_of[partner_[node]];
      } else {
        group_of[node] = count_of(leaders);
        leaders.push_back(node);
      }
    }
    const Graph groups(count_of(leaders), edges_between(group_of));
    for (const int group : groups.minimum_degree_order(shape_.outline.links)) {
      if (partner_[leaders[group]] != unpaired) result.push_back(partner_[leaders[group]]);
      result.push_back(leaders[group]);
    }
    return result;
  }

 private:
  /// The unpaired rows that become a variable's neighbours once its laws are eliminated.
  template <class Visit>
  void for_each_row_behind_laws(int node, const Visit& visit) const {
    for (const int law : graph_.neighbours(node)) {
      if (is_law_[law] == 0) continue;
      for (const int row : graph_.neighbours(law)) {
        if (row < shape_.rows && is_law_[row] == 0 && partner_[row] == unpaired) visit(row);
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
        if (is_law_[node] == 0) {
          if (group > group_of[node]) edges.push_back({group_of[node], group});
        } else if (group != unpaired && std::count(around.begin(), around.end(), group) == 0) {
          for (const int earlier : around) edges.push_back({earlier, group});
          around.push_back(group);
        }
      }
    }
    return edges;
  }

  const Shape& shape_;
  const Graph& graph_;
  std::vector<char> is_law_;  ///< By node.
  std::vector<int> partner_;
};

}  // namespace

std::vector<int> choose_pivots(const Shape& shape, const Graph& graph) {
  if (shape.kept.empty()) return graph.minimum_degree_order(shape.outline.links);
  PairedOrder paired(shape, graph);
  const int pairs = paired.pair_variables();
  if (pairs == 0) return with_sound_pivots(shape, graph.minimum_degree_order(shape.outline.links));
  const bool nearly_all = pairs >= count_of(shape.kept) - pairs / 100;
  return nearly_all ? paired.order() : with_sound_pivots(shape, paired.order());
}

std::vector<char> find_laws(const Outline& outline) {
  constexpr int law_length = 3;
  std::vector<int> length(outline.rows, 0);
  for (const Entry& entry : outline.entries) ++length[entry.row];
  std::vector<char> is_potential = outline.is_free;
  for (const Entry& entry : outline.entries) {
    if (length[entry.row] > law_length) is_potential[entry.column] = 0;
  }
  for (const Cone& cone : outline.cones) is_potential[cone.x] = is_potential[cone.u] = 0;

  std::vector<int> potentials(outline.rows, 0);
  std::vector<char> is_law = outline.is_inequality;
  for (const Entry& entry : outline.entries) {
    potentials[entry.row] += is_potential[entry.column];
    if (outline.is_free[entry.column] == 0) is_law[entry.row] = 1;
  }
  for (int row = 0; row < outline.rows; ++row) {
    if (potentials[row] != 2) is_law[row] = 0;
  }
  return is_law;
}

}  // namespace netwatt::solver
