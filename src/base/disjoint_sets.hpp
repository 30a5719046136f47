#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace netwatt {

/// Union-find over 0 … count − 1. A set is known by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(int count = 0) { reset(count); }

  void reset(int count) {
    parent_.resize(count);
    std::iota(parent_.begin(), parent_.end(), 0);
  }
  int find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }
  void join(int a, int b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<int> parent_;
};

}  // namespace netwatt
