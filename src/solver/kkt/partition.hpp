#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "program/program.hpp"
#include "solver/interior_point/interior_point.hpp"
#include "solver/kkt/block_links.hpp"
#include "solver/kkt/shape.hpp"

namespace netwatt::solver {

/// Indices into a program: consecutive from `first`, unless they are listed.
struct Indices {
  int first = 0;
  const int* list = nullptr;
  int operator[](int k) const { return list != nullptr ? list[k] : first + k; }
};

/// Where the pieces of an outline are in the program.
struct Source {
  Indices variables;
  Indices rows;
  Indices entries;
  Indices link_entries;
  Indices cones;
};

/// Blocks with one outline. Their links may be different rows.
struct Kind {
  Outline outline;
  std::vector<int> blocks;
};

/// A program split into kinds of repeated blocks and a root, which holds all the rest.
class Partition {
 public:
  Partition(const Program& program, BackEnd back_end, int lanes);

  Source source_of_block(const Program& program, int block) const;
  Source source_of_root() const;
  /// The rows of the program that a block's links are.
  std::span<const int> links_of(int block) const { return links_->rows(block); }
  /// The root's number for one of those rows.
  int root_row(int row) const;

  std::vector<Kind> kinds;
  Outline root;

 private:
  void describe_block(const Program& program, int block, Outline& outline) const;
  void find_kinds(const Program& program);
  void drop_slow_kinds(const Program& program, int lanes);
  void list_root(const Program& program);
  void describe_root(const Program& program);

  std::optional<BlockLinks> links_;
  std::vector<int> root_variables_;
  std::vector<int> root_rows_;
  std::vector<int> root_entries_;
  std::vector<int> root_cones_;
};

/// Differs, but for one chance in 2⁶⁴, between programs whose patterns or blocks differ.
std::size_t pattern_fingerprint(const Program& program);

}  // namespace netwatt::solver
