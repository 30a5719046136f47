#pragma once

#include <memory>

#include "program/program.hpp"
#include "solver/settings.hpp"

namespace netwatt {

/// A primal-dual interior point for convex programs; `Program::integers` is ignored.
///
/// `PathFollower` does the iterations, on a large program first with projected steps. If ordinary
/// steps stall too, two auxiliary programs look for a certificate that there is no optimum. Without
/// one, the path is followed again with stronger regularisation, and then with weaker.
///
/// The first solve analyses the program's pattern. A later one with the same pattern only takes
/// the new values, and does not allocate. After rows are added, the last solution is still a valid
/// `SolverSettings::start`.
class InteriorPoint {
 public:
  InteriorPoint();
  InteriorPoint(InteriorPoint&&) noexcept;
  InteriorPoint& operator=(InteriorPoint&&) noexcept;
  ~InteriorPoint();

  /// Overwrites `solution`, reusing its memory.
  void solve(const Program& program, const SolverSettings& settings, Solution& solution);

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace netwatt
