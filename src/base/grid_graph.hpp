#pragma once

#include <optional>
#include <span>
#include <vector>

namespace netwatt {

/// A connection between two nodes of a grid.
struct Branch {
  int from;
  int to;
  /// Without one it is a link whose flow is controlled, and which takes no part in the power flow.
  std::optional<double> reactance;
  bool may_fail = false;
};

/// For each branch, whether no other path of branches with a reactance joins its ends.
/// Tarjan, "A note on finding the bridges of a graph".
std::vector<bool> find_splitting_branches(int nodes, std::span<const Branch> branches);

}  // namespace netwatt
