#pragma once

#include <vector>

#include "program/optimal_face.hpp"
#include "solver/convex_solver.hpp"

namespace netwatt {

/// Minimises a weighted sum over a program's optimal face. Pinned variables keep their places, so
/// that blocks stay alike and the next program of that pattern reuses memory and analysis.
class TieProgram {
 public:
  /// Starts with no weights. `program` must last until `settle`.
  void reset(const Program& program);
  void weigh(int variable, double weight) { weight_[variable] = weight; }
  /// Puts the weight on |variable|.
  void weigh_magnitude(int variable, double weight) {
    weight_[variable] = weight;
    is_split_[variable] = source_->lower[variable] < 0;
  }
  /// Moves `solution.x`, unless that fails.
  void settle(const OptimalFace& face, const InteriorPointSettings& settings, Solution& solution);

  /// Starts from the solution, which is faster. Ties that the weights leave then depend on it.
  bool starts_warm = false;

 private:
  bool is_pinned(const Cone& cone) const;
  void copy_variables();
  void copy_rows();
  void copy_cones_and_blocks();
  void write_start();

  const Program* source_ = nullptr;
  const OptimalFace* face_ = nullptr;
  std::vector<double> x_;
  std::vector<double> weight_;
  std::vector<bool> is_split_;  // Into its positive and its negative part, next to each other.
  std::vector<int> first_;      // Where each variable went.
  std::vector<Term> terms_;
  Program program_;
  ConvexSolver solver_;
  Solution start_;
  Solution settled_;
};

}  // namespace netwatt
