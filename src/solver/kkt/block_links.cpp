#include "solver/kkt/block_links.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace netwatt::solver {
namespace {

constexpr int no_block = -1;     ///< The owner of a variable outside every block.
constexpr int inseparable = -2;  ///< That of a variable in a block that stays in the root.

}  // namespace

/// Calls `visit(block, link, entry, is_new_link)` for each entry that a separable block has in a
/// row outside every block, and then with no entry for each outside variable that it uses.
template <class Visit>
void BlockLinks::for_each_link_entry(const Program& program, const std::vector<int>& owner,
                                     const Visit& visit) const {
  std::vector<int> last_row(program.blocks.size(), -1);
  const auto visit_rows = [&](int first, int end) {
    for (int row = first; row < end; ++row) {
      for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
        const int block = owner[program.column[k]];
        if (block >= 0) visit(block, row, k, std::exchange(last_row[block], row) != row);
      }
    }
  };
  int first = 0;
  for (const Block& block : program.blocks) {
    visit_rows(first, block.begin.rows);
    first = block.end.rows;
  }
  visit_rows(first, program.rows());

  std::vector<int> last_user(users_of_outside_.empty() ? 0 : program.variables(), no_block);
  for (const int block : users_of_outside_) {
    const auto [begin, end] = program.blocks[block];
    for (int k = program.row_start[begin.rows]; k < program.row_start[end.rows]; ++k) {
      const int j = program.column[k];
      if (is_separable(block) && owner[j] == no_block &&
          std::exchange(last_user[j], block) != block) {
        visit(block, program.rows() + j, -1, true);
      }
    }
  }
}

BlockLinks::BlockLinks(const Program& program, int smallest)
    : is_separable_(program.blocks.size(), 0),
      link_start_(program.blocks.size(), 0),
      link_count_(program.blocks.size(), 0),
      entry_start_(program.blocks.size() + 1, 0) {
  const std::vector<int> owner = find_owners(program, smallest);
  for_each_link_entry(program, owner, [&](int block, int /*link*/, int entry, bool is_first) {
    if (entry >= 0) ++entry_start_[block + 1];
    if (is_first) ++link_count_[block];
  });
  std::partial_sum(entry_start_.begin(), entry_start_.end(), entry_start_.begin());
  std::exclusive_scan(link_count_.begin(), link_count_.end(), link_start_.begin(), 0);

  entries_.resize(entry_start_.back());
  links_.resize(std::reduce(link_count_.begin(), link_count_.end()));
  std::vector<int> next_entry = entry_start_;
  std::vector<int> next_link = link_start_;
  for_each_link_entry(program, owner, [&](int block, int link, int entry, bool is_first) {
    if (entry >= 0) entries_[next_entry[block]++] = entry;
    if (is_first) links_[next_link[block]++] = link;
  });
  share_equal_links();
}

/// The homes of a fleet all appear in the same rows.
void BlockLinks::share_equal_links() {
  std::vector<int> shared;
  std::span<const int> last;
  for (int block = 0; block < count_of(link_start_); ++block) {
    const std::span<const int> own = links(block);
    if (!std::equal(own.begin(), own.end(), last.begin(), last.end())) {
      shared.insert(shared.end(), own.begin(), own.end());
    }
    last = own;
    link_start_[block] = count_of(shared) - link_count_[block];
  }
  links_ = std::move(shared);
}

/// For each variable, its block if that is separable.
std::vector<int> BlockLinks::find_owners(const Program& program, int smallest) {
  const int blocks = count_of(program.blocks);
  std::vector<int> owner(program.variables(), no_block);
  const auto set_separable = [&](int block, bool separable) {
    is_separable_[block] = static_cast<char>(separable);
    std::fill(owner.begin() + program.blocks[block].begin.variables,
              owner.begin() + program.blocks[block].end.variables, separable ? block : inseparable);
  };
  for (int b = 0; b < blocks; ++b) {
    const Block& block = program.blocks[b];
    set_separable(b, block.end.variables - block.begin.variables >= smallest);
  }

  const auto note_use = [&](int user, int variable) {
    if (variable == Cone::none || owner[variable] == user) return;
    for (const int block : {owner[variable], user}) {
      if (block >= 0 && is_separable(block)) set_separable(block, false);
    }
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
      if (owner[program.column[k]] != no_block) {
        note_use(b, program.column[k]);
      } else if (users_of_outside_.empty() || users_of_outside_.back() != b) {
        users_of_outside_.push_back(b);
      }
    }
    note_cones(no_block, block.begin.cones);
    note_cones(b, block.end.cones);
  }
  note_cones(no_block, count_of(program.cones));
  return owner;
}

}  // namespace netwatt::solver
