#include "solver/kkt/elimination.hpp"

#include <algorithm>
#include <climits>
#include <cstdint>
#include <new>
#include <numeric>

namespace netwatt::solver {
namespace {

constexpr int no_parent = -1;
/// A longer column is faster in a supernode than through a list of its updates.
constexpr int longest_head_column = 12;
/// Keeps a supernode's panel in cache.
constexpr int widest_supernode = 64;

/// The elimination tree and the length of each column below its diagonal, by position.
struct Tree {
  std::vector<int> parent;
  std::vector<int> length;
};

void set_order(Elimination& plan, std::vector<int> order) {
  plan.node_at = std::move(order);
  plan.position_of.resize(plan.node_at.size());
  for (int k = 0; k < plan.nodes(); ++k) plan.position_of[plan.node_at[k]] = k;
}

/// Calls `visit(row, column)` for each entry of L below the diagonal, row by row, and grows the
/// tree on the way. Liu, "The role of elimination trees in sparse factorization".
template <class Visit>
std::vector<int> walk_factor(const Graph& graph, const Elimination& plan, const Visit& visit) {
  std::vector<int> parent(plan.nodes(), no_parent);
  std::vector<int> last_row(plan.nodes());
  for (int row = 0; row < plan.nodes(); ++row) {
    last_row[row] = row;
    for (const int neighbour : graph.neighbours(plan.node_at[row])) {
      int column = plan.position_of[neighbour];
      if (column > row) continue;
      for (; last_row[column] != row; column = parent[column]) {
        if (parent[column] == no_parent) parent[column] = row;
        last_row[column] = row;
        visit(row, column);
      }
    }
  }
  return parent;
}

/// Splits head from tail, and sorts the head by height in the tree. That changes no fill, and puts
/// independent columns side by side so that the processor can overlap them.
void arrange(Elimination& plan, const Tree& tree, bool allow_tail) {
  const int tail_level = plan.pivots;
  std::vector<int> level(plan.pivots, 0);
  std::vector<int> level_start(tail_level + 2, 0);
  for (int k = 0; k < plan.pivots; ++k) {
    if (allow_tail && tree.length[k] > longest_head_column) level[k] = tail_level;
    ++level_start[level[k] + 1];
    const int parent = tree.parent[k];
    if (parent == no_parent || parent >= plan.pivots) continue;
    level[parent] = std::clamp(level[k] + 1, level[parent], tail_level);
  }
  std::partial_sum(level_start.begin(), level_start.end(), level_start.begin());
  plan.head = level_start[tail_level];

  std::vector<int> order(plan.nodes());
  plan.start.assign(plan.nodes() + 1, 0);
  std::int64_t slots = 0;
  for (int k = 0; k < plan.nodes(); ++k) {
    const int position = k < plan.pivots ? level_start[level[k]]++ : k;
    order[position] = plan.node_at[k];
    plan.start[position + 1] = tree.length[k] + 1;
    slots += tree.length[k] + 1;
  }
  if (slots > INT_MAX) throw std::bad_alloc();
  std::partial_sum(plan.start.begin(), plan.start.end(), plan.start.begin());
  set_order(plan, std::move(order));
}

void fill_columns(const Graph& graph, Elimination& plan) {
  plan.row.resize(plan.slots());
  std::vector<int> end(plan.start.begin(), plan.start.end() - 1);
  for (int k = 0; k < plan.nodes(); ++k) plan.row[end[k]++] = k;
  walk_factor(graph, plan, [&](int row, int column) { plan.row[end[column]++] = row; });
}

/// The slot of `row` in `column`, which is known to be at `from` or after it.
int find_slot(const Elimination& plan, int column, int row, int from) {
  if (plan.row[from] == row) return from;
  const int* rows = plan.row.data();
  return static_cast<int>(std::lower_bound(rows + from + 1, rows + plan.start[column + 1], row) -
                          rows);
}

void list_head(Elimination& plan) {
  plan.head_count.assign(plan.head, 0);
  plan.head_entries.reserve(plan.start[plan.head] - plan.head);
  for (int k = 0; k < plan.head; ++k) {
    const int end = plan.start[k + 1];
    for (int i = plan.start[k] + 1; i < end; ++i) {
      const int target = plan.row[i];
      if (target < plan.pivots) {
        plan.head_entries.push_back({plan.node_at[target], plan.node_at[k]});
        ++plan.head_count[k];
      }
      int slot = plan.start[target] - 1;
      for (int j = i; j < end; ++j) {
        slot = find_slot(plan, target, plan.row[j], slot + 1);
        plan.update_slot.push_back(slot);
      }
    }
  }
}

/// With them, a solve takes one substitution each way, and without them two.
void list_border(Elimination& plan) {
  const int own = count_of(plan.head_entries);
  const int in_border = plan.start[plan.head] - plan.head - own;
  plan.keeps_border_factor = plan.pivots < plan.nodes() && in_border <= own + 2 * plan.pivots;
  for (int k = 0; plan.keeps_border_factor && k < plan.head; ++k) {
    for (int i = plan.start[k] + 1 + plan.head_count[k]; i < plan.start[k + 1]; ++i) {
      plan.border_entries.push_back({plan.node_at[plan.row[i]], plan.node_at[k]});
    }
  }
}

void find_supernodes(Elimination& plan) {
  plan.leader.resize(plan.pivots - plan.head);
  for (int k = plan.head; k < plan.pivots; ++k) {
    const int height = plan.start[k + 1] - plan.start[k];
    Supernode* last = plan.supernodes.empty() ? nullptr : &plan.supernodes.back();
    if (last != nullptr && last->width < widest_supernode && last->height == last->width + height &&
        plan.row[plan.start[last->first] + last->width] == k) {
      ++last->width;
    } else {
      plan.supernodes.push_back({.first = k, .width = 1, .height = height});
    }
    plan.leader[k - plan.head] = plan.supernodes.back().first;
  }
}

void list_relative_rows(Elimination& plan) {
  for (Supernode& node : plan.supernodes) {
    node.relative = count_of(plan.relative);
    const int* rows = &plan.row[plan.start[node.first]];
    int target = -1;
    for (int i = node.width; i < node.height; ++i) {
      if (plan.leader[rows[i] - plan.head] == target) continue;
      target = plan.leader[rows[i] - plan.head];
      int slot = plan.start[target];
      for (int j = i; j < node.height; ++j) {
        while (plan.row[slot] != rows[j]) ++slot;
        plan.relative.push_back(slot - plan.start[target]);
      }
    }
  }
}

}  // namespace

Elimination::Elimination(const Graph& graph, std::vector<int> order, int border, bool allow_tail)
    : pivots(graph.nodes() - border) {
  set_order(*this, std::move(order));
  Tree tree;
  tree.length.assign(nodes(), 0);
  tree.parent = walk_factor(graph, *this, [&](int /*row*/, int column) { ++tree.length[column]; });
  arrange(*this, tree, allow_tail);
  fill_columns(graph, *this);
  list_head(*this);
  list_border(*this);
  find_supernodes(*this);
  list_relative_rows(*this);
}

int Elimination::slot(int node, int other) const {
  const int column = std::min(position_of[node], position_of[other]);
  return find_slot(*this, column, std::max(position_of[node], position_of[other]), start[column]);
}

}  // namespace netwatt::solver
