#include "solver/kkt/partition.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "base/disjoint_sets.hpp"

namespace netwatt::solver {
namespace {

constexpr int fewest_blocks_in_lanes = 3;
constexpr int smallest_block_in_lanes = 8;

template <class Value>
std::size_t mix(std::size_t seed, const std::vector<Value>& values) {
  const std::string_view bytes(reinterpret_cast<const char*>(values.data()),
                               values.size() * sizeof(Value));
  return seed * 0x9e3779b97f4a7c15 + std::hash<std::string_view>()(bytes);
}

std::size_t mix_cones(std::size_t seed, const std::vector<Cone>& cones) {
  for (const Cone& cone : cones) {
    for (const int variable : {cone.x, cone.u, cone.v}) seed = seed * 0x9e3779b97f4a7c15 + variable;
  }
  return seed;
}

bool same_pattern(const SparsityPattern& a, const SparsityPattern& b) {
  const auto same_cone = [](const Cone& p, const Cone& q) {
    return p.x == q.x && p.u == q.u && p.v == q.v;
  };
  return a.variables == b.variables && a.rows == b.rows && a.entries == b.entries &&
         a.link_entries == b.link_entries && a.border_entries == b.border_entries &&
         a.entry_offsets == b.entry_offsets &&
         std::equal(a.cones.begin(), a.cones.end(), b.cones.begin(), b.cones.end(), same_cone);
}

bool is_free(const Program& program, int variable) {
  return program.lower[variable] == -unlimited && program.upper[variable] == unlimited;
}

bool is_inequality(const Program& program, int row) {
  return program.row_lower[row] != program.row_upper[row];
}

template <class Renumber>
Cone renumbered(const Cone& cone, const Renumber& number) {
  return {number(cone.x), number(cone.u), cone.v == Cone::none ? Cone::none : number(cone.v)};
}

/// Moves the entries whose columns lie outside the block to `border_entries`. Column j is the link
/// `first_link + j`.
void separate_border_entries(std::span<const int> links, int first_link, SparsityPattern& pattern) {
  std::unordered_map<int, int> place_of;
  for (int place = 0; place < count_of(links); ++place) place_of[links[place]] = place;
  const auto is_outside = [&](const Entry& entry) {
    return entry.column < 0 || entry.column >= pattern.variables;
  };
  std::vector<int>& offsets = pattern.entry_offsets;
  offsets.resize(pattern.entries.size());
  std::iota(offsets.begin(), offsets.end(), 0);
  std::stable_partition(offsets.begin(), offsets.end(),
                        [&](int k) { return !is_outside(pattern.entries[k]); });
  for (const Entry& entry : pattern.entries) {
    if (!is_outside(entry)) continue;
    pattern.border_entries.push_back({entry.row, place_of[first_link + entry.column]});
  }
  std::erase_if(pattern.entries, is_outside);
}

/// How many links each connected piece of a block touches. Its Schur complement is dense on those.
std::vector<int> links_by_piece(const SparsityPattern& pattern) {
  const int nodes = pattern.variables + pattern.rows;
  DisjointSets pieces(nodes);
  for (const Entry& entry : pattern.entries)
    pieces.join(pattern.variables + entry.row, entry.column);
  std::set<std::pair<int, int>> touches;
  for (const Entry& entry : pattern.link_entries) {
    touches.emplace(pieces.find(entry.column), entry.row);
  }
  for (const Entry& entry : pattern.border_entries) {
    touches.emplace(pieces.find(pattern.variables + entry.row), entry.column);
  }
  std::vector<int> links(nodes, 0);
  for (const auto& [piece, link] : touches) ++links[piece];
  std::erase(links, 0);
  return links;
}

/// Compares rough cycle counts for one block and iteration, if `company` blocks share its links.
/// The general factorisation can sweep along the links with all of those blocks in its front.
bool lanes_are_faster(const SparsityPattern& pattern, double company, int lanes) {
  double in_lanes = 0;
  double general = 40.0 * pattern.variables;
  for (const double links : links_by_piece(pattern)) {
    const double front = std::min(company, links);
    in_lanes += 2 * links * links / lanes + links * links * links / (12 * company);
    general += links * front * front / 6;
  }
  return in_lanes < general;
}

}  // namespace

Partition::Partition(const Program& program, BackEnd back_end, int lanes)
    : program_rows_(program.rows()) {
  if (back_end == BackEnd::blocks) {
    links_.emplace(program, 1);
    find_kinds(program);
  } else if (back_end == BackEnd::automatic && count_of(program.blocks) >= fewest_blocks_in_lanes) {
    links_.emplace(program, smallest_block_in_lanes);
    find_kinds(program);
    drop_slow_kinds(program, lanes);
  }
  list_root(program);
  list_border_variables(program);
  describe_root(program);
}

void Partition::describe_block(const Program& program, int block, SparsityPattern& pattern) const {
  const Extent begin = program.blocks[block].begin;
  const Extent end = program.blocks[block].end;
  const auto local = [&](int variable) { return variable - begin.variables; };
  const std::span<const int> links = links_of(block);
  pattern.variables = end.variables - begin.variables;
  pattern.rows = end.rows - begin.rows;
  pattern.links = count_of(links);

  pattern.entries.resize(program.row_start[end.rows] - program.row_start[begin.rows]);
  Entry* entry = pattern.entries.data();
  for (int row = begin.rows; row < end.rows; ++row) {
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      *entry++ = {row - begin.rows, local(program.column[k])};
    }
  }
  pattern.border_entries.clear();
  pattern.entry_offsets.clear();
  if (!links.empty() && links.back() >= program.rows()) {
    separate_border_entries(links, program.rows() + begin.variables, pattern);
  }
  pattern.link_entries.resize(links_->entries(block).size());
  entry = pattern.link_entries.data();
  int link = 0;
  for (const int k : links_->entries(block)) {
    if (k >= program.row_start[links[link] + 1]) ++link;
    *entry++ = {link, local(program.column[k])};
  }
  pattern.cones.clear();
  for (int c = begin.cones; c < end.cones; ++c) {
    pattern.cones.push_back(renumbered(program.cones[c], local));
  }
}

void Partition::find_kinds(const Program& program) {
  std::unordered_multimap<std::size_t, int> kinds_by_hash;
  SparsityPattern pattern;
  const auto find_or_add = [&](int first_variable) {
    const std::size_t hash = mix(mix(pattern.variables, pattern.entries), pattern.link_entries);
    for (auto [at, end] = kinds_by_hash.equal_range(hash); at != end; ++at) {
      if (same_pattern(kinds[at->second].pattern, pattern)) return at->second;
    }
    SparsityPattern& added = kinds.emplace_back(Kind{pattern, {}}).pattern;
    added.is_inequality.assign(added.rows, 0);
    for (int j = 0; j < added.variables; ++j) {
      added.is_free.push_back(static_cast<char>(is_free(program, first_variable + j)));
    }
    return kinds_by_hash.emplace(hash, count_of(kinds) - 1)->second;
  };

  int kind = -1;
  for (int block = 0; block < count_of(program.blocks); ++block) {
    if (!links_->is_separable(block)) continue;
    const Extent begin = program.blocks[block].begin;
    describe_block(program, block, pattern);
    if (kind < 0 || !same_pattern(kinds[kind].pattern, pattern)) {
      kind = find_or_add(begin.variables);
    }
    kinds[kind].blocks.push_back(block);
    for (int i = 0; i < pattern.rows; ++i) {
      if (is_inequality(program, begin.rows + i)) kinds[kind].pattern.is_inequality[i] = 1;
    }
  }
}

void Partition::drop_slow_kinds(const Program& program, int lanes) {
  // A block's middle link stands for all of them.
  const auto typical_link = [&](int block) { return links_of(block)[links_of(block).size() / 2]; };
  std::unordered_map<int, int> blocks_in_row;
  for (int block = 0; block < count_of(program.blocks); ++block) {
    if (!links_of(block).empty()) ++blocks_in_row[typical_link(block)];
  }
  std::erase_if(kinds, [&](const Kind& kind) {
    if (count_of(kind.blocks) < fewest_blocks_in_lanes) return true;
    if (kind.pattern.links == 0) return false;
    double company = 0;
    for (const int block : kind.blocks) company += blocks_in_row[typical_link(block)];
    return !lanes_are_faster(kind.pattern, company / count_of(kind.blocks), lanes);
  });
}

void Partition::list_root(const Program& program) {
  std::vector<char> in_lanes(program.blocks.size(), 0);
  for (const Kind& kind : kinds) {
    for (const int block : kind.blocks) in_lanes[block] = 1;
  }
  const auto append = [](std::vector<int>& list, int first, int end) {
    list.resize(list.size() + (end - first));
    std::iota(list.end() - (end - first), list.end(), first);
  };
  Extent next;
  const auto take_until = [&](const Extent& end) {
    append(root_variables_, next.variables, end.variables);
    append(root_rows_, next.rows, end.rows);
    append(root_cones_, next.cones, end.cones);
  };
  for (int block = 0; block < count_of(program.blocks); ++block) {
    if (in_lanes[block] == 0) continue;
    take_until(program.blocks[block].begin);
    next = program.blocks[block].end;
  }
  take_until(program.extent());
}

void Partition::list_border_variables(const Program& program) {
  std::vector<int> uses;
  for (const Kind& kind : kinds) {
    if (!kind.pattern.border_entries.empty()) uses.resize(program.variables());
    for (const int block : kind.blocks) {
      for (const Entry& entry : kind.pattern.border_entries) {
        ++uses[links_of(block)[entry.column] - program.rows()];
      }
    }
  }
  if (uses.empty()) return;
  const auto end = std::stable_partition(root_variables_.begin(), root_variables_.end(),
                                         [&](int j) { return uses[j] > 0; });
  for (auto j = root_variables_.begin(); j != end; ++j) root.border_uses.push_back(uses[*j]);
}

void Partition::describe_root(const Program& program) {
  root.variables = count_of(root_variables_);
  root.rows = count_of(root_rows_);
  std::vector<int> number(program.variables(), -1);
  for (int j = 0; j < root.variables; ++j) {
    number[root_variables_[j]] = j;
    root.is_free.push_back(static_cast<char>(is_free(program, root_variables_[j])));
  }
  if (kinds.empty()) {
    root.entries.reserve(program.column.size());
    root_entries_.reserve(program.column.size());
  }
  for (int i = 0; i < root.rows; ++i) {
    const int row = root_rows_[i];
    root.is_inequality.push_back(static_cast<char>(is_inequality(program, row)));
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      if (number[program.column[k]] < 0) continue;
      root.entries.push_back({i, number[program.column[k]]});
      root_entries_.push_back(k);
    }
  }
  for (const int cone : root_cones_) {
    root.cones.push_back(renumbered(program.cones[cone], [&](int j) { return number[j]; }));
  }
}

Source Partition::source_of_block(const Program& program, int kind, int block) const {
  const Extent begin = program.blocks[block].begin;
  const SparsityPattern& pattern = kinds[kind].pattern;
  const int first_entry = program.row_start[begin.rows];
  const int* offsets = pattern.entry_offsets.empty() ? nullptr : pattern.entry_offsets.data();
  return {.variables = {.first = begin.variables},
          .rows = {.first = begin.rows},
          .entries = {first_entry, offsets},
          .link_entries = {.list = links_->entries(block).data()},
          .border_entries = {first_entry,
                             offsets == nullptr ? nullptr : offsets + pattern.entries.size()},
          .cones = {.first = begin.cones}};
}

Source Partition::source_of_root() const {
  if (kinds.empty()) return {};
  return {.variables = {.list = root_variables_.data()},
          .rows = {.list = root_rows_.data()},
          .entries = {.list = root_entries_.data()},
          .cones = {.list = root_cones_.data()}};
}

int Partition::root_node(int link, int padding) const {
  const auto place_in = [](std::span<const int> sorted, int value) {
    return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), value) - sorted.begin());
  };
  if (link < program_rows_) return place_in(root_rows_, link);
  return root.padded_rows(padding) +
         place_in(std::span(root_variables_).first(root.border_uses.size()), link - program_rows_);
}

std::size_t pattern_fingerprint(const Program& program) {
  const std::size_t rows = mix(mix(program.variables(), program.row_start), program.column);
  return mix_cones(mix(rows, program.blocks), program.cones);
}

}  // namespace netwatt::solver
