#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/kkt/section.hpp"

namespace netwatt::solver {

/// The state of the interior point for one pattern: the root, and the blocks that border on it.
/// Each method is one or two passes over the blocks, with the root's share in between.
class Workspace {
 public:
  Workspace(const Program& program, BackEnd back_end, const Kernels& kernels);

  int blocks_in_lanes() const;
  void set_threads(int threads);

  Obstacle load(const Program& program);
  /// Estimates sizes and sets a central x with y = 0. Returns the totals of the problem.
  Totals start_primal();
  void start_dual(double mu);
  void start_warm(const Program& program, const Solution& guess, double mu, double margin);

  /// Must be followed by `linearise`.
  void shrink_sizes();

  /// Takes `step` if there is one, then finds residuals and factors. Returns the point's totals.
  Totals linearise(const std::optional<Step>& step, const Regularisation& regularisation);
  /// Returns the direction's totals. The affine pass must directly follow `linearise`.
  Totals solve(Pass pass, const Aim& aim, bool measure_error);
  /// Takes a step without factoring, and returns the gap. The direction is lost.
  double advance(const Step& step);
  void unload(const Program& program, Solution& solution, std::span<double> cone_dual);

 private:
  void plan_root();
  void carve_memory();
  void carve_batches(Carver& lasting, Carver& passing, Carver& sparse);

  template <class Visit>
  void for_each_section(const Visit& visit);
  /// Runs `pass` on every batch with `root_values` for its links, then sums totals and links.
  template <class BatchPass>
  Totals run_blocks(const double* root_values, const BatchPass& pass);
  Totals gather_sections();
  Job root_job(Totals& totals) const;

  const Kernels& kernels_;
  Partition partition_;
  std::vector<Shape> shapes_;  ///< For each kind, and last the root's.
  std::vector<Section> sections_;

  Arena dense_memory_;
  Arena passing_memory_;  ///< Empty unless the program is large enough to want it back.
  Arena sparse_memory_;
  Batch root_{};
  Scratch root_scratch_{};
  std::vector<double> from_blocks_;  ///< By root row.

  int threads_ = 1;
  std::vector<Arena> scratch_memory_;  ///< For each thread.
};

}  // namespace netwatt::solver
