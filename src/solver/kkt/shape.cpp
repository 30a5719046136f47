#include "solver/kkt/shape.hpp"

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

}  // namespace

Shape::Shape(Outline from, int padding, std::span<const Entry> cliques, bool allow_tail)
    : outline(std::move(from)),
      variables(outline.variables),
      rows(outline.rows),
      entries(outline.entries) {
  add_slacks();
  add_cones();
  variables = round_up(variables, padding);
  rows = round_up(rows, padding);
  first_link_entry = count_of(entries);
  entries.insert(entries.end(), outline.link_entries.begin(), outline.link_entries.end());

  std::vector<Entry> edges = list_terms();
  edges.insert(edges.end(), cliques.begin(), cliques.end());
  const int nodes = rows + count_of(kept) + outline.links;
  const Graph graph(nodes, edges);
  plan = Elimination(graph, choose_pivots(*this, graph), outline.links, allow_tail);

  const auto slot_of = [&](int edge) { return plan.slot(edges[edge].row, edges[edge].column); };
  for (Product& product : products) product.slot = slot_of(product.slot);
  for (KeptEntry& entry : kept_entries) entry.slot = slot_of(entry.slot);
  diagonal_slot.resize(nodes);
  for (int node = 0; node < nodes; ++node) diagonal_slot[node] = plan.start[plan.position_of[node]];
}

void Shape::add_slacks() {
  for (int row = 0; row < outline.rows; ++row) {
    if (outline.is_inequality[row] == 0) continue;
    slack_rows.push_back(row);
    entries.push_back({row, variables++});
  }
}

void Shape::add_cones() {
  for (const Cone& cone : outline.cones) {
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
std::vector<Entry> Shape::list_terms() {
  const Columns columns(variables, entries);
  is_law = find_laws(outline);
  const auto is_in_law = [&](int k) {
    return k < count_of(outline.entries) && is_law[entries[k].row] != 0;
  };
  for (int j = 0; j < outline.variables; ++j) {
    const auto first = columns.entry.begin() + columns.start[j];
    const bool is_potential =
        outline.is_free[j] != 0 && std::any_of(first, first + columns.length(j), is_in_law);
    if (columns.length(j) > (is_potential ? 1 : most_rows_if_eliminated)) kept.push_back(j);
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
