#pragma once

#include <array>

namespace netwatt::solver {

/// How boldly to follow the central path.
struct PathSettings {
  int most_iterations;
  /// Give up after this many iterations in which nothing has halved.
  int patience;
  double primal_regularisation;
  double least_regularisation;  ///< The floor of the primal one, against the last mu.
  double dual_regularisation;
  double row_slack;
  double least_centring;
  double step_share;  ///< Of the way to the nearest bound.
  bool equal_steps;   ///< Whether primal and dual move together.
  /// Whether a step may go on where a few bounds would block it; see `PathFollower`.
  bool projects_steps = false;
};

inline constexpr PathSettings bold = {.most_iterations = 100,
                                      .patience = 8,
                                      .primal_regularisation = 1e-4,
                                      .least_regularisation = 10,
                                      .dual_regularisation = 1e-15,
                                      .row_slack = 1e-20,
                                      .least_centring = 1e-6,
                                      .step_share = 0.99,
                                      .equal_steps = false};

/// Tried before `bold` on a large program.
inline constexpr PathSettings projected = [] {
  PathSettings path = bold;
  path.projects_steps = true;
  path.patience = 12;
  return path;
}();

/// Tried in turn on a program that is feasible and bounded, but on which `bold` has stalled.
inline constexpr std::array<PathSettings, 2> careful = {
    {// For rounding errors, which stronger regularisation holds down.
     {.most_iterations = 100,
      .patience = 15,
      .primal_regularisation = 1,
      .least_regularisation = 1e6,
      .dual_regularisation = 1e-15,
      .row_slack = 1e-18,
      .least_centring = 0.01,
      .step_share = 0.95,
      .equal_steps = true},
     // For a regularisation that holds the iterate back from the optimum.
     {.most_iterations = 150,
      .patience = 20,
      .primal_regularisation = 1e-5,
      .least_regularisation = 1,
      .dual_regularisation = 3e-16,
      .row_slack = 1e-20,
      .least_centring = 0.03,
      .step_share = 0.9,
      .equal_steps = false}}};

}  // namespace netwatt::solver
