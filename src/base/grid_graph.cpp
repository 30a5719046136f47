#include "base/grid_graph.hpp"

#include <algorithm>
#include <utility>

namespace netwatt {

// A depth-first search. The edge into a node is a bridge unless some other edge leads from the
// node's subtree to a node that was seen earlier.
std::vector<bool> find_splitting_branches(int nodes, std::span<const Branch> branches) {
  std::vector<std::vector<int>> unvisited(nodes);
  for (int edge = 0; edge < std::ssize(branches); ++edge) {
    if (!branches[edge].reactance) continue;
    unvisited[branches[edge].from].push_back(edge);
    unvisited[branches[edge].to].push_back(edge);
  }
  std::vector<bool> is_bridge(branches.size());
  std::vector<int> root_of(nodes);
  std::vector<int> seen_at(nodes, -1);
  std::vector<int> earliest(nodes);
  std::vector<std::pair<int, int>> path;  // Each node with the edge that led to it.
  int clock = 0;
  const auto enter = [&](int node, int edge) {
    seen_at[node] = earliest[node] = clock++;
    path.emplace_back(node, edge);
    root_of[node] = path.front().first;
  };
  for (int root = 0; root < nodes; ++root) {
    if (seen_at[root] < 0) enter(root, -1);
    while (!path.empty()) {
      const auto [node, entry] = path.back();
      if (unvisited[node].empty()) {
        path.pop_back();
        if (path.empty()) break;
        is_bridge[entry] = earliest[node] == seen_at[node];
        earliest[path.back().first] = std::min(earliest[path.back().first], earliest[node]);
        continue;
      }
      const int edge = unvisited[node].back();
      unvisited[node].pop_back();
      const int other = branches[edge].from + branches[edge].to - node;
      if (seen_at[other] < 0) {
        enter(other, edge);
      } else if (edge != entry) {
        earliest[node] = std::min(earliest[node], seen_at[other]);
      }
    }
  }
  for (std::size_t edge = 0; edge < branches.size(); ++edge) {
    const Branch& link = branches[edge];
    if (!link.reactance) is_bridge[edge] = root_of[link.from] != root_of[link.to];
  }
  return is_bridge;
}

}  // namespace netwatt
