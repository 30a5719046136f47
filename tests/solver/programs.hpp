#pragma once

#include <cstdint>

#include "program/program.hpp"
#include "solver/interior_point/interior_point.hpp"

namespace netwatt::test {

inline Solution solved(const Program& program, const SolverSettings& settings = {}) {
  Solution solution;
  InteriorPoint().solve(program, settings, solution);
  return solution;
}

struct Recipe {
  int blocks = 0;            ///< Of two kinds, tied by the rows outside.
  int border_variables = 0;  ///< Outside every block, and used by the blocks' rows.
  int block_variables = 12;
  int block_rows = 6;
  int outside_variables = 20;
  int outside_rows = 10;
  int row_length = 4;
  double quadratic_share = 0.3;
  int cones = 0;       ///< In each block, and outside.
  double decades = 0;  ///< The spread of the units of variables and rows.
};

struct KnownProgram {
  Program program;
  double objective = 0;
  double turnover = 0;  ///< The sum of the sizes of the objective's terms.
};

/// A random program built around a point and duals that meet the optimality conditions, so that its
/// optimum is known. It has fixed and free variables, zero coefficients, repeated rows and ties.
KnownProgram random_program(std::uint64_t seed, const Recipe& recipe);

/// Batteries that flatten the load on one feeder, each a block. With losses, each has separate
/// charge and discharge.
Program fleet_program(std::uint64_t seed, int homes, int periods, bool lossy);

/// A site whose first three variables are the sizes of its solar panels and battery and its peak
/// import. Each segment of time is a block, and the battery's levels between them are outside.
Program sizing_program(std::uint64_t seed, int segments, int periods);

/// Dispatch on a square mesh of lines with reactances; all its angles are free.
Program mesh_program(std::uint64_t seed, int side);

}  // namespace netwatt::test
