#pragma once

#include <span>

#include "program/program.hpp"
#include "program/solution.hpp"
#include "solver/kkt/batch.hpp"
#include "solver/kkt/partition.hpp"

namespace netwatt::solver {

/// What keeps a program's values from being loaded; a later one outranks an earlier one.
enum class Obstacle {
  none,
  new_inequality,  ///< A row that was an equality when the pattern was analysed no longer is.
  crossed_bounds,
  not_a_number,
};

/// One lane of a batch and the part of a program that it holds.
struct Lane {
  const Batch& batch;
  int index;
  Source source;
};

/// Makes every lane an empty block, all of whose variables are fixed at zero.
void clear_lanes(const Batch& batch);
/// Writes the program's values into a lane.
Obstacle load_lane(const Program& program, const Lane& lane);
/// Writes a guess at x and y into a lane, in place of the point that is there. Rows that
/// were added since the guess get a dual of zero.
void load_guess(const Program& program, const Solution& guess, const Lane& lane);
/// Reads x, y and the cones' multipliers from a lane.
void unload_lane(const Program& program, const Lane& lane, Solution& solution,
                 std::span<double> cone_dual);

}  // namespace netwatt::solver
