#include "solver/sparse_ldl.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/kkt/elimination.hpp"

namespace netwatt {

bool SparseLdl::factor(int size, std::span<const Entry> entries) {
  if (size == 0) return true;
  std::vector<solver::Entry> edges;
  for (const Entry& entry : entries) {
    if (entry.row != entry.column) edges.push_back({entry.row, entry.column});
  }
  const solver::Graph graph(size, edges);
  solver::Elimination plan(graph, graph.minimum_degree_order(0), 0, false);

  value_.assign(plan.slots(), 0);
  std::vector<double> scale(size);
  for (const auto [row, column, value] : entries) {
    const int at = plan.position_of[row];
    value_[row == column ? plan.start[at] : plan.slot(row, column)] += value;
    if (row == column) scale[at] += std::abs(value);
  }
  auto target = plan.update_slot.begin();
  for (int k = 0; k < size; ++k) {
    const double pivot = value_[plan.start[k]];
    if (!(std::abs(pivot) > 1e-13 * scale[k])) return false;
    for (int i = plan.start[k] + 1; i < plan.start[k + 1]; ++i) {
      const double multiplier = value_[i] / pivot;
      for (int j = i; j < plan.start[k + 1]; ++j) value_[*target++] -= multiplier * value_[j];
      value_[i] = multiplier;
    }
  }
  position_ = std::move(plan.position_of);
  start_ = std::move(plan.start);
  row_ = std::move(plan.row);
  return true;
}

void SparseLdl::solve(std::span<Lanes> values) const {
  const int size = static_cast<int>(position_.size());
  for (int k = 0; k < size; ++k) {
    const Lanes known = values[k];
    if (known == Lanes{}) continue;
    for (int i = start_[k] + 1; i < start_[k + 1]; ++i) {
      const double multiplier = value_[i];
      Lanes& below = values[row_[i]];
      for (int lane = 0; lane < lanes; ++lane) below[lane] -= multiplier * known[lane];
    }
    for (double& value : values[k]) value /= value_[start_[k]];
  }
  for (int k = size - 1; k >= 0; --k) {
    Lanes sum = values[k];
    for (int i = start_[k] + 1; i < start_[k + 1]; ++i) {
      const double multiplier = value_[i];
      const Lanes& below = values[row_[i]];
      for (int lane = 0; lane < lanes; ++lane) sum[lane] -= multiplier * below[lane];
    }
    values[k] = sum;
  }
}

}  // namespace netwatt
