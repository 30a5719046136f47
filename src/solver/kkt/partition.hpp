#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "program/program.hpp"
#include "solver/kkt/block_links.hpp"
#include "solver/kkt/kkt_structure.hpp"
#include "solver/settings.hpp"

namespace netwatt::solver {

/// Indices into a program: consecutive from `first`, unless their distances from it are listed.
struct Indices {
  int first = 0;
  const int* list = nullptr;
  int operator[](int k) const { return first + (list != nullptr ? list[k] : k); }
};

/// Where the pieces of a sparsity pattern are in the program.
struct Source {
  Indices variables;
  Indices rows;
  Indices entries;
  Indices link_entries;
  Indices border_entries;
  Indices cones;
};

/// Blocks with one sparsity pattern. Their links may be different rows and variables.
struct Kind {
  SparsityPattern pattern;
  std::vector<int> blocks;
};

/// A program split into kinds of repeated blocks and a root, which holds all the rest.
class Partition {
 public:
  Partition(const Program& program, BackEnd back_end, int lanes);

  Source source_of_block(const Program& program, int kind, int block) const;
  Source source_of_root() const;
  /// See `BlockLinks::links`.
  std::span<const int> links_of(int block) const { return links_->links(block); }
  /// The root's node for one of those links, if its rows are padded to a multiple of `padding`.
  int root_node(int link, int padding) const;

  std::vector<Kind> kinds;
  SparsityPattern root;

 private:
  void describe_block(const Program& program, int block, SparsityPattern& pattern) const;
  void list_border_variables(const Program& program);
  void find_kinds(const Program& program);
  void drop_slow_kinds(const Program& program, int lanes);
  void list_root(const Program& program);
  void describe_root(const Program& program);

  std::optional<BlockLinks> links_;
  int program_rows_;
  std::vector<int> root_variables_;  ///< Those in the border come first.
  std::vector<int> root_rows_;
  std::vector<int> root_entries_;
  std::vector<int> root_cones_;
};

/// Differs, but for one chance in 2⁶⁴, between programs whose patterns or blocks differ.
std::size_t pattern_fingerprint(const Program& program);

}  // namespace netwatt::solver
