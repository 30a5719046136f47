#pragma once

#include <span>
#include <vector>

namespace netwatt::solver {

/// A place in a sparse matrix.
struct Entry {
  int row;
  int column;
  bool operator==(const Entry&) const = default;
};

/// The pattern of a symmetric matrix without its diagonal. Neighbours are sorted and distinct.
class Graph {
 public:
  /// `edges` may repeat, in either direction.
  Graph(int nodes, std::span<const Entry> edges);

  int nodes() const { return static_cast<int>(start_.size()) - 1; }
  std::span<const int> neighbours(int node) const {
    return {neighbour_.data() + start_[node], neighbour_.data() + start_[node + 1]};
  }

  /// The nodes in an order of elimination that makes little fill, the last `border` of them last.
  /// Amestoy, Davis and Duff, "An approximate minimum degree ordering algorithm".
  std::vector<int> minimum_degree_order(int border) const;

 private:
  std::vector<int> start_;
  std::vector<int> neighbour_;
};

template <class Container>
int count_of(const Container& container) {
  return static_cast<int>(container.size());
}

}  // namespace netwatt::solver
