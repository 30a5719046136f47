#include "solver/solve.hpp"

#include "solver/far_bounds.hpp"
#include "solver/highs/highs.hpp"
#include "solver/interior_point/interior_point.hpp"
#include "solver/time_blocks.hpp"
#include "solver/tree/tree_solver.hpp"

namespace netwatt {
namespace {

// HiGHS's quadratic solver suits small programs only.
bool suits_highs(const Program& program) {
  constexpr int most_quadratic_variables = 1000;
  return is_linear(program) ||
         (program.cones.empty() && program.variables() <= most_quadratic_variables);
}

}  // namespace

class Solver::Methods {
 public:
  void solve(const Program& program, const SolverSettings& settings, Solution& solution) {
    int iterations = 0;
    for (double size = 0;;) {
      const double far = far_threshold(program, size);
      if (far < unlimited) without_far_bounds(program, far, relaxed_);
      solve_as_given(far < unlimited ? relaxed_ : program, settings, solution);
      solution.iterations = iterations += solution.iterations;
      if (far == unlimited || solution.outcome == Outcome::infeasible ||
          solution.outcome == Outcome::stopped ||
          (solution.usable() && keeps_far_bounds(program, far, solution.x))) {
        return;
      }
      size = far;
    }
  }

 private:
  void solve_as_given(const Program& program, const SolverSettings& settings, Solution& solution) {
    solution.is_exact = settings.back_end == BackEnd::automatic && !settings.deadline.reached() &&
                        tree_.solve(program, settings.tolerance, solution);
    if (solution.is_exact) {
      solution.outcome = Outcome::optimal;
      solution.iterations = 1;
      solution.vector_blocks = 0;
      return;
    }
    if (settings.back_end == BackEnd::automatic &&
        time_blocks_.arrange(program, settings.periods)) {
      SolverSettings arranged = settings;
      arranged.start = time_blocks_.arrange_guess(settings.start);
      interior_point_.solve(time_blocks_.program(), arranged, solution);
      time_blocks_.restore(solution);
    } else {
      interior_point_.solve(program, settings, solution);
    }
    if (solution.outcome != Outcome::stalled || !suits_highs(program)) return;
    solution = solve_with_highs(program, {.deadline = settings.deadline, .relax_integers = true});
    solution.is_exact = is_linear(program);
  }

  solver::TreeSolver tree_;
  solver::TimeBlocks time_blocks_;
  InteriorPoint interior_point_;
  Program relaxed_;
};

Solver::Solver() = default;
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

void Solver::solve(const Program& program, const SolverSettings& settings, Solution& solution) {
  if (methods_ == nullptr) methods_ = std::make_unique<Methods>();
  methods_->solve(program, settings, solution);
}

Solution solve(const Program& program, const SolverSettings& settings) {
  Solution solution;
  Solver().solve(program, settings, solution);
  return solution;
}

}  // namespace netwatt
