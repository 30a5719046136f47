#pragma once

#include <vector>

#include "policy/stage/benders_subproblem.hpp"

namespace netwatt {

/// The latest tangents of one node of a stage that `shares_duals`. Its noises differ only in
/// limits, so the duals of any solve are feasible for all of them, and stay so as cuts are added.
/// The best of them bounds a noise that was not solved: Chen and Powell, "Convergent cutting-plane
/// and partial-sampling algorithm for multistage stochastic linear programs with recourse".
class DualPool {
 public:
  void add(const Stage& stage, int draw, const StageTangent& tangent);
  /// The tangent that is highest for this draw and these held values. There must be one.
  Plane best(const Stage& stage, int draw, std::vector<double> held) const;

 private:
  std::vector<std::vector<double>> planes_;  // In the held variables, then the limits.
  PlaneBlocks blocks_;
  std::size_t added_ = 0;
};

}  // namespace netwatt
