#pragma once

#include <optional>
#include <span>
#include <vector>

#include "policy/future/future_cost.hpp"
#include "policy/stage/stage_solver.hpp"

namespace netwatt {

/// What one solve tells about a stage's optimum as a function of its `held` variables.
struct StageTangent {
  /// `infeasible` means that no state at all is feasible.
  Outcome outcome = Outcome::optimal;
  /// Below the optimum everywhere.
  Plane value;
  /// How `value` rises with each of the stage's varying limits.
  std::vector<double> limit_slopes;
  /// If the state was infeasible, this is above 0 there and nowhere that is feasible; `value` then
  /// touches at the nearest feasible state.
  std::optional<Plane> wall;

  void write_to(std::vector<double>& numbers) const;
  /// Reads from the front of `numbers`, and moves that on.
  static StageTangent read_from(std::span<const double>& numbers, const Stage& stage);
};

/// Solves a stage with a convex future, also from states that turn out infeasible.
class TangentFinder {
 public:
  TangentFinder(const Stage& stage, const FutureCost& future,
                double tolerance = StageSolver::exact);

  StageTangent at(int draw, std::span<const double> held);
  /// At the best of all states, where the tangent is level.
  StageTangent lowest(int draw);
  /// Holds the solution behind the last tangent.
  StageSolver& solver() { return solver_; }

 private:
  Outcome solve_from_nearest(int draw, std::span<const double> held, std::optional<Plane>& wall);
  void read(StageTangent& tangent) const;

  const Stage& stage_;
  const FutureCost& future_;
  StageSolver solver_;
  std::optional<StageSolver> nearest_;
};

}  // namespace netwatt
