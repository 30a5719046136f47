#pragma once

#include <span>
#include <vector>

#include "forecast/draws.hpp"
#include "policy/cuts/dual_pool.hpp"
#include "policy/shared_work.hpp"
#include "policy/stage/stages.hpp"

namespace netwatt {

/// The backward steps of SDDP: solves a stage at some states, and gives the nodes of the stage
/// before it cuts and walls there. Pereira and Pinto, "Multi-stage stochastic optimization applied
/// to energy planning". A stage without an optimum from any state throws `StageFailure`.
class CutMaker {
 public:
  CutMaker(const Stages& stages, const Risk& risk, const SharedWork& work, FutureCosts& futures);

  /// Gives every node its first cuts, so that no stage is unbounded for want of them.
  void anchor_all();
  /// Solves every draw. Returns by how much future cost rose at each state, in the node that gained
  /// most; `unlimited` where a wall was added.
  std::vector<double> cut(int stage, const std::vector<StateVector>& states);
  /// Where noises are many and share duals, solves only a sample of them.
  void cut_from_sample(int stage, const std::vector<StateVector>& states, Draws draws);
  /// Cuts at every point of a grid, solving only where the optimum bends.
  void cut_on_grid(int stage, const Grid& grid);
  /// The first stage's value, below which no policy can come.
  double bound();

 private:
  struct Query {
    int state;
    int draw;
  };
  /// By state, then draw. One that was not solved has no outcome but `stopped`.
  using Tangents = std::vector<std::vector<StageTangent>>;

  Tangents solve(int stage, const std::vector<StateVector>& states, std::vector<Query> queries,
                 double tolerance) const;
  std::vector<Query> all_queries(int stage, int states) const;
  std::vector<double> add_cuts(int stage, const std::vector<StateVector>& states,
                               Tangents tangents);
  void complete(int stage, const StateVector& state, std::vector<StageTangent>& tangents) const;
  double add_cut(int stage, int parent, const StateVector& state,
                 const std::vector<StageTangent>& tangents);
  void anchor(int stage);
  StageTangent bounded_tangent(int stage, int draw, const StateVector& state);

  const Stages& stages_;
  Risk risk_;
  const SharedWork& work_;
  FutureCosts& futures_;
  std::vector<std::vector<int>> draw_order_;  // By stage: the possible draws, like beside like.
  std::vector<std::vector<DualPool>> pools_;  // By stage, then node.
};

/// The weights under which the mean of `costs` is their risk.
std::vector<double> risk_weights(const Risk& risk, std::span<const double> costs,
                                 std::span<const double> probabilities);

}  // namespace netwatt
