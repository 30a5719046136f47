#include "solver/kkt/kkt_structure.hpp"

#include <algorithm>
#include <numeric>

#include "solver/kkt/pivot_pairs.hpp"

namespace netwatt::solver {
namespace {

/// Eliminating a variable joins all its rows, so one in more rows than this is kept.
constexpr int most_rows_if_eliminated = 12;

int round_up(int count, int multiple) { return (count + multiple - 1) / multiple * multiple; }

/// The indices of a matrix's entries, column by column.
struct Columns {
  Columns(int columns, std::span<const Entry> entries) : start(columns + 1), entry(entries.size()) {
    for (const Entry& place : entries) ++start[place.column];
    std::partial_sum(start.begin(), start.end(), start.begin());
    for (int k = count_of(entries) - 1; k >= 0; --k) entry[--start[entries[k].column]] = k;
  }
  int length(int column) const { return start[column + 1] - start[column]; }

  std::vector<int> start;
  std::vector<int> entry;
};

/// A flow whose limits are sizes has them in short inequalities, and must not pass for an angle.
void count_limited_variables_as_bounded(SparsityPattern& pattern) {
  std::vector<int> length(pattern.rows, 0);
  for (const Entry& entry : pattern.entries) ++length[entry.row];
  for (const Entry& entry : pattern.entries) {
    if (pattern.is_inequality[entry.row] != 0 && length[entry.row] <= 2) {
      pattern.is_free[entry.column] = 0;
    }
  }
}

}  // namespace

int SparsityPattern::padded_rows(int padding) const {
  return round_up(rows + 2 * count_of(cones), padding);
}

KktStructure::KktStructure(SparsityPattern from, int padding, std::span<const Entry> cliques,
                           bool allow_tail)
    : pattern(std::move(from)),
      variables(pattern.variables),
      rows(pattern.rows),
      entries(pattern.entries) {
  count_limited_variables_as_bounded(pattern);
  add_slacks();
  add_cones();
  variables = round_up(variables, padding);
  rows = pattern.padded_rows(padding);
  first_link_entry = count_of(entries);
  entries.insert(entries.end(), pattern.link_entries.begin(), pattern.link_entries.end());

  std::vector<Entry> edges = list_terms();
  edges.insert(edges.end(), cliques.begin(), cliques.end());
  const int first_link = rows + count_of(kept);
  for (const Entry& entry : pattern.border_entries) {
    border_slots.push_back(count_of(edges));
    edges.push_back({entry.row, first_link + entry.column});
  }
  const int nodes = first_link + pattern.links;
  const Graph graph(nodes, edges);
  plan = Elimination(graph, choose_pivots(*this, graph), pattern.links, allow_tail);

  const auto slot_of = [&](int edge) { return plan.slot(edges[edge].row, edges[edge].column); };
  for (Product& product : products) product.slot = slot_of(product.slot);
  for (KeptEntry& entry : kept_entries) entry.slot = slot_of(entry.slot);
  for (int& slot : border_slots) slot = slot_of(slot);
  diagonal_slot.resize(nodes);
  for (int node = 0; node < nodes; ++node) diagonal_slot[node] = plan.start[plan.position_of[node]];
}

void KktStructure::add_slacks() {
  for (int row = 0; row < pattern.rows; ++row) {
    if (pattern.is_inequality[row] == 0) continue;
    slack_rows.push_back(row);
    entries.push_back({row, variables++});
  }
}

void KktStructure::add_cones() {
  for (const Cone& cone : pattern.cones) {
    cones.push_back({cone, variables, rows, count_of(entries)});
    entries.insert(entries.end(), {{rows, cone.x},
                                   {rows, variables},
                                   {rows + 1, cone.u},
                                   {rows + 1, cone.x},
                                   {rows + 1, variables + 1}});
    if (cone.v != Cone::none) entries.insert(entries.end(), {{rows, cone.v}, {rows + 1, cone.v}});
    variables += 2;
    rows += 2;
  }
}

/// Chooses the kept variables and lists the terms off the diagonal. Returns the nodes that each
/// term joins; until there is a plan, a term's slot is its index in that list.
std::vector<Entry> KktStructure::list_terms() {
  const Columns columns(variables, entries);
  is_dc_flow = find_dc_flow_equations(pattern);
  const auto is_in_dc_flow = [&](int k) {
    return k < count_of(pattern.entries) && is_dc_flow[entries[k].row] != 0;
  };
  for (int j = 0; j < pattern.variables; ++j) {
    const auto first = columns.entry.begin() + columns.start[j];
    const bool is_potential =
        pattern.is_free[j] != 0 && std::any_of(first, first + columns.length(j), is_in_dc_flow);
    if (j < border_variables() ||
        columns.length(j) > (is_potential ? 1 : most_rows_if_eliminated)) {
      kept.push_back(j);
    }
  }
  const int first_link = rows + count_of(kept);
  const auto node_of = [&](int k) {
    return entries[k].row + (k < first_link_entry ? 0 : first_link);
  };

  std::vector<Entry> edges;
  edges.reserve(entries.size());
  products.reserve(entries.size());
  int next_kept = 0;
  for (int j = 0; j < variables; ++j) {
    const bool is_kept = next_kept < count_of(kept) && kept[next_kept] == j;
    for (int i = columns.start[j]; i < columns.start[j + 1]; ++i) {
      const int first = columns.entry[i];
      if (is_kept) {
        kept_entries.push_back({count_of(edges), first, node_of(first), next_kept});
        edges.push_back({node_of(first), rows + next_kept});
        continue;
      }
      for (int k = columns.start[j]; k < i; ++k) {
        products.push_back({count_of(edges), first, columns.entry[k], j});
        edges.push_back({node_of(first), node_of(columns.entry[k])});
      }
    }
    if (is_kept) ++next_kept;
  }
  return edges;
}

}  // namespace netwatt::solver
