#pragma once

#include <memory>

#include "base/deadline.hpp"
#include "program/program.hpp"
#include "program/solution.hpp"

namespace netwatt {

enum class BackEnd {
  automatic,  ///< Whichever is estimated to take less work.
  general,    ///< One sparse factorisation of everything.
  blocks,     ///< Repeated blocks in vector lanes, with the rest as their border.
};

struct InteriorPointSettings {
  int threads = 1;          ///< 0 uses every core. The result does not depend on it.
  double tolerance = 1e-9;  ///< Relative, for residuals and the duality gap.
  BackEnd back_end = BackEnd::automatic;
  int most_lanes = 0;  ///< Limits the vector width; 0 takes the widest that the processor has.
  Deadline deadline;
  /// A guess at `x` and `row_dual`, such as the last plan moved on by a period.
  const Solution* start = nullptr;
};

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
