#pragma once

#include <span>
#include <vector>

#include "program/program.hpp"
#include "solver/kkt/ordering.hpp"

namespace netwatt::solver {

/// Which blocks of a program can be solved apart, and the links that tie each to the rest.
class BlockLinks {
 public:
  /// Blocks with fewer than `smallest` variables are left out.
  BlockLinks(const Program& program, int smallest);

  bool is_separable(int block) const { return is_separable_[block] != 0; }
  /// The rows outside every block in which this one appears, in order. Then the variables outside
  /// every block that its rows use, by first use, as `Program::rows()` plus their index.
  std::span<const int> links(int block) const {
    return std::span(links_).subspan(link_start_[block], link_count_[block]);
  }
  /// Its entries in those rows, as indices into `Program::column`.
  std::span<const int> entries(int block) const {
    return {entries_.data() + entry_start_[block], entries_.data() + entry_start_[block + 1]};
  }

 private:
  std::vector<int> find_owners(const Program& program, int smallest);
  template <class Visit>
  void for_each_link_entry(const Program& program, const std::vector<int>& owner,
                           const Visit& visit) const;
  void share_equal_links();

  std::vector<char> is_separable_;
  std::vector<int> users_of_outside_;  ///< Blocks whose rows use variables outside every block.
  std::vector<int> link_start_;
  std::vector<int> link_count_;
  std::vector<int> links_;
  std::vector<int> entry_start_;
  std::vector<int> entries_;
};

}  // namespace netwatt::solver
