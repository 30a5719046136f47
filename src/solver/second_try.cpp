#include "solver/second_try.hpp"

#include "solver/cone_tangents.hpp"
#include "solver/highs/highs.hpp"

namespace netwatt {
namespace {

// HiGHS's quadratic solver suits small programs only.
bool suits_highs(const Program& program) {
  constexpr int most_quadratic_variables = 1000;
  return is_linear(program) ||
         (program.cones.empty() && program.variables() <= most_quadratic_variables);
}

}  // namespace

void solve_otherwise(const Program& program, InteriorPointSettings settings, Solution& solution) {
  if (suits_highs(program)) {
    solution = solve_with_highs(program, {.deadline = settings.deadline, .relax_integers = true});
    return;
  }
  // One factorisation of everything loses fewer digits than eliminating blocks first.
  if (solution.vector_blocks > 0 && settings.back_end == BackEnd::automatic) {
    settings.back_end = BackEnd::general;
    settings.start = nullptr;
    InteriorPoint().solve(program, settings, solution);
  }
  if (solution.outcome == Outcome::stalled && !program.cones.empty()) {
    solve_by_tangents(program, settings.deadline, solution);
  }
}

}  // namespace netwatt
