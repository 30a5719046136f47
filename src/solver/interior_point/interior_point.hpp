#pragma once

#include <memory>

#include "program/program.hpp"
#include "solver/settings.hpp"

namespace netwatt {

using InteriorPointSettings = SolverSettings;

/// A primal-dual interior point for convex programs; `Program::integers` is ignored.
///
/// The first solve analyses the program's pattern. A later one with the same pattern only takes
/// the new values, and does not allocate.
class InteriorPoint {
 public:
  InteriorPoint();
  InteriorPoint(InteriorPoint&&) noexcept;
  InteriorPoint& operator=(InteriorPoint&&) noexcept;
  ~InteriorPoint();

  /// Overwrites `solution`, reusing its memory.
  void solve(const Program& program, const InteriorPointSettings& settings, Solution& solution);

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace netwatt
