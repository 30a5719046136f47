#include "solver/kkt/ordering.hpp"

#include <amd.h>
#include <camd.h>

#include <algorithm>
#include <array>
#include <new>
#include <numeric>

namespace netwatt::solver {

Graph::Graph(int nodes, std::span<const Entry> edges) : start_(nodes + 1) {
  for (const Entry& edge : edges) {
    ++start_[edge.row + 1];
    ++start_[edge.column + 1];
  }
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  std::vector<int> unsorted(start_.back());
  std::vector<int> end(start_.begin(), start_.end() - 1);
  for (const Entry& edge : edges) {
    unsorted[end[edge.row]++] = edge.column;
    unsorted[end[edge.column]++] = edge.row;
  }

  // Transposing a symmetric pattern sorts it, and brings repeats together.
  neighbour_.resize(unsorted.size());
  std::copy(start_.begin(), start_.end() - 1, end.begin());
  for (int node = 0; node < nodes; ++node) {
    for (int k = start_[node]; k < start_[node + 1]; ++k) {
      const int other = unsorted[k];
      const bool repeated = end[other] > start_[other] && neighbour_[end[other] - 1] == node;
      if (!repeated) neighbour_[end[other]++] = node;
    }
  }
  int size = 0;
  for (int node = 0; node < nodes; ++node) {
    const int first = start_[node];
    start_[node] = size;
    for (int k = first; k < end[node]; ++k) neighbour_[size++] = neighbour_[k];
  }
  start_[nodes] = size;
  neighbour_.resize(size);
}

std::vector<int> Graph::minimum_degree_order(int border) const {
  std::vector<int> order(nodes());
  std::iota(order.begin(), order.end(), 0);
  if (neighbour_.empty() || border == nodes()) return order;

  int status = 0;
  if (border == 0) {
    status = amd_order(nodes(), start_.data(), neighbour_.data(), order.data(), nullptr, nullptr);
  } else {
    std::vector<int> stage(nodes(), 0);
    std::fill(stage.end() - border, stage.end(), 1);
    // A node taken for dense would be moved behind the border.
    std::array<double, CAMD_CONTROL> control{};
    camd_defaults(control.data());
    control[CAMD_DENSE] = -1;
    status = camd_order(nodes(), start_.data(), neighbour_.data(), order.data(), control.data(),
                        nullptr, stage.data());
    std::sort(order.end() - border, order.end());
  }
  if (status < 0) throw std::bad_alloc();
  return order;
}

}  // namespace netwatt::solver
