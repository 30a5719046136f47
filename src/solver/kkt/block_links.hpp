#pragma once

#include <span>
#include <vector>

#include "program/program.hpp"
#include "solver/kkt/ordering.hpp"

namespace netwatt::solver {

/// Which blocks of a program are tied to the rest by rows alone, and by which rows.
class BlockLinks {
 public:
  /// Blocks with fewer than `smallest` variables are left out.
  BlockLinks(const Program& program, int smallest);

  bool is_separable(int block) const { return is_separable_[block] != 0; }
  /// The rows outside every block in which this one appears, in order.
  std::span<const int> rows(int block) const {
    return std::span(rows_).subspan(row_start_[block], row_count_[block]);
  }
  /// Its entries in those rows, as indices into `Program::column`.
  std::span<const int> entries(int block) const {
    return {entries_.data() + entry_start_[block], entries_.data() + entry_start_[block + 1]};
  }

 private:
  std::vector<int> find_owners(const Program& program, int smallest);
  void share_equal_rows();

  std::vector<char> is_separable_;
  std::vector<int> row_start_;
  std::vector<int> row_count_;
  std::vector<int> rows_;
  std::vector<int> entry_start_;
  std::vector<int> entries_;
};

}  // namespace netwatt::solver
