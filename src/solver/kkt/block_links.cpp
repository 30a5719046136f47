#include "solver/kkt/block_links.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace netwatt::solver {
namespace {

constexpr int no_block = -1;

/// Calls `visit(block, row, entry, is_first_in_row)` for each entry that an owned variable has in a
/// row outside every block.
template <class Visit>
void for_each_link_entry(const Program& program, const std::vector<int>& owner,
                         const Visit& visit) {
  std::vector<int> last_row(program.blocks.size(), -1);
  const auto visit_rows = [&](int first, int end) {
    for (int row = first; row < end; ++row) {
      for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
        const int block = owner[program.column[k]];
        if (block != no_block) visit(block, row, k, std::exchange(last_row[block], row) != row);
      }
    }
  };
  int first = 0;
  for (const Block& block : program.blocks) {
    visit_rows(first, block.begin.rows);
    first = block.end.rows;
  }
  visit_rows(first, program.rows());
}

}  // namespace

BlockLinks::BlockLinks(const Program& program, int smallest)
    : is_separable_(program.blocks.size(), 0),
      row_start_(program.blocks.size(), 0),
      row_count_(program.blocks.size(), 0),
      entry_start_(program.blocks.size() + 1, 0) {
  const std::vector<int> owner = find_owners(program, smallest);
  for_each_link_entry(program, owner, [&](int block, int /*row*/, int /*entry*/, bool is_first) {
    ++entry_start_[block + 1];
    if (is_first) ++row_count_[block];
  });
  std::partial_sum(entry_start_.begin(), entry_start_.end(), entry_start_.begin());
  std::exclusive_scan(row_count_.begin(), row_count_.end(), row_start_.begin(), 0);

  entries_.resize(entry_start_.back());
  rows_.resize(std::reduce(row_count_.begin(), row_count_.end()));
  std::vector<int> next_entry = entry_start_;
  std::vector<int> next_row = row_start_;
  for_each_link_entry(program, owner, [&](int block, int row, int entry, bool is_first) {
    entries_[next_entry[block]++] = entry;
    if (is_first) rows_[next_row[block]++] = row;
  });
  share_equal_rows();
}

/// The homes of a fleet all appear in the same rows.
void BlockLinks::share_equal_rows() {
  std::vector<int> shared;
  std::span<const int> last;
  for (int block = 0; block < count_of(row_start_); ++block) {
    const std::span<const int> own = rows(block);
    if (!std::equal(own.begin(), own.end(), last.begin(), last.end())) {
      shared.insert(shared.end(), own.begin(), own.end());
    }
    last = own;
    row_start_[block] = count_of(shared) - row_count_[block];
  }
  rows_ = std::move(shared);
}

/// For each variable, its block if that is separable.
std::vector<int> BlockLinks::find_owners(const Program& program, int smallest) {
  const int blocks = count_of(program.blocks);
  std::vector<int> owner(program.variables(), no_block);
  const auto set_separable = [&](int block, bool separable) {
    if (block == no_block || is_separable(block) == separable) return;
    is_separable_[block] = static_cast<char>(separable);
    std::fill(owner.begin() + program.blocks[block].begin.variables,
              owner.begin() + program.blocks[block].end.variables, separable ? block : no_block);
  };
  for (int b = 0; b < blocks; ++b) {
    const Block& block = program.blocks[b];
    set_separable(b, block.end.variables - block.begin.variables >= smallest);
  }

  const auto note_use = [&](int user, int variable) {
    if (variable == Cone::none || owner[variable] == user) return;
    set_separable(owner[variable], false);
    set_separable(user, false);
  };
  int cone = 0;
  const auto note_cones = [&](int user, int end) {
    for (; cone < end; ++cone) {
      const Cone& used = program.cones[cone];
      for (const int variable : {used.x, used.u, used.v}) note_use(user, variable);
    }
  };
  for (int b = 0; b < blocks; ++b) {
    const Block& block = program.blocks[b];
    for (int k = program.row_start[block.begin.rows]; k < program.row_start[block.end.rows]; ++k) {
      note_use(b, program.column[k]);
    }
    note_cones(no_block, block.begin.cones);
    note_cones(b, block.end.cones);
  }
  note_cones(no_block, count_of(program.cones));
  return owner;
}

}  // namespace netwatt::solver
