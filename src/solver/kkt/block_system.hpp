#pragma once

#include <algorithm>
#include <vector>

#include "parallel/parallel.hpp"
#include "solver/kkt/section.hpp"

namespace netwatt::solver {

/// A program and its iterate, laid out as batches of repeated blocks around a root. It owns the
/// memory, shares passes over the blocks among threads, and carries values across the border.
///
/// Arrays for the border go by the root's nodes: its rows, and then the variables that blocks use.
class BlockSystem {
 public:
  BlockSystem(const Program& program, BackEnd back_end, const Kernels& widest);

  int blocks_in_lanes() const;
  void set_threads(int threads);
  Obstacle load(const Program& program);
  /// Gives back the memory of residuals, factors and directions, if there is much of it.
  void release_passing_memory() const { passing_memory_.forget(); }

  const Batch& root() const { return root_; }
  const Scratch& root_scratch() const { return root_scratch_; }
  /// A pass over the root, which sees what the blocks last summed for the border.
  Job root_job(Totals& totals) const;
  /// Copies arrays of the root for the blocks to read. A null `by_row` stands for zeros.
  const double* border_values(const double* by_row, const double* by_variable);

  /// Runs `pass` on every batch with `border` for its links, then sums totals and links.
  template <class BatchPass>
  Totals run_blocks(const double* border, const BatchPass& pass) {
    for_each_section(border, [&](Section& section, const Scratch& scratch) {
      const double* input = border == nullptr ? nullptr : scratch.link_input;
      Totals totals;
      for (const Batch& batch : section.batches) {
        pass(Job{batch, scratch, totals, input, section.link_sums.data()});
      }
      section.totals = totals;
    });
    return gather_sections();
  }

  /// Visits the sections in parallel, each with its sums cleared and `border` in its scratch.
  template <class Visit>
  void for_each_section(const double* border, const Visit& visit) {
    parallel_for(count_of(sections), threads_, [&](int index, int worker) {
      visit(sections[index], open_section(sections[index], worker, border));
    });
  }
  /// Sums the sections' totals, and their links for the root.
  Totals gather_sections();

  template <class Visit>
  void for_each_lane(const Program& program, const Visit& visit) {
    visit(Lane{root_, 0, partition_.source_of_root()});
    for_each_section(nullptr, [&](const Section& section, const Scratch& /*scratch*/) {
      section.for_each_lane(program, partition_, visit);
    });
  }

  const Kernels& kernels;
  std::vector<Section> sections;

 private:
  void plan_root();
  void carve_memory();
  void carve_batches(Carver& lasting, Carver& passing, Carver& sparse);
  Scratch open_section(Section& section, int worker, const double* border) const;

  Partition partition_;
  std::vector<KktStructure> structures_;  ///< For each kind, and last the root's.

  Arena dense_memory_;
  Arena passing_memory_;  ///< Empty unless the program is large enough to want it back.
  Arena sparse_memory_;
  Batch root_{};
  Scratch root_scratch_{};
  std::vector<double> to_blocks_;
  std::vector<double> from_blocks_;

  int threads_ = 1;
  std::vector<Arena> scratch_memory_;  ///< For each thread.
};

}  // namespace netwatt::solver
