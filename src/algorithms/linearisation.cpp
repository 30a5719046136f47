#include "algorithms/linearisation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algorithms/physical.hpp"
#include "program/snap.hpp"

namespace netwatt {
namespace {

constexpr int most_passes = 100;
// The search ends after so many passes, or when one gains no more than this share of the cost.
// From then on every move is damped more and more, until the plan lies on the curves.
constexpr int passes_of_search = 50;
constexpr double least_gain = 5e-5;
constexpr double first_damping = 30;  // Times what a curve is worth, for a move by a whole size.
constexpr int passes_of_stubborn_waste = 3;
constexpr int most_setbacks = 16;
// Errors of a tangent: one that still guides well, and one that is as good as none.
constexpr double trusted_error = 3e-3;
constexpr double curve_tolerance = 3e-7;

void touch_curves_at(std::vector<Curve>& curves, std::span<const double> x, Program& program) {
  for (Curve& curve : curves) {
    for (Curve::Input& input : curve.inputs) {
      if (input.variable >= 0) input.at = x[input.variable];
    }
    curve.write_tangent(program);
  }
}

// How far `x`, at which the tangent touches, is off the curve, for the first argument's size.
double error_of(const Curve& curve, std::span<const double> x) {
  const double value = curve.function(curve.inputs[0].at, curve.inputs[1].at).value;
  return std::abs(value - x[curve.value]) / curve.inputs[0].size;
}

bool follows_curves(const std::vector<Curve>& curves, std::span<const double> x) {
  return std::all_of(curves.begin(), curves.end(),
                     [&](const Curve& curve) { return error_of(curve, x) <= curve_tolerance; });
}

// Moves the tangents to where they admit a plan, by minimising how far a plan misses them.
void seek_feasible_tangents(Assembly& assembly, const TangentSolver& solver) {
  Program elastic = assembly.program;
  std::fill(elastic.cost.begin(), elastic.cost.end(), 0.0);
  std::fill(elastic.quadratic.begin(), elastic.quadratic.end(), 0.0);
  elastic.constant = 0;
  for (const int row : solver.loose_rows) {
    elastic.row_lower[row] = -unlimited;
    elastic.row_upper[row] = unlimited;
  }
  for (const Curve& curve : assembly.curves) {
    for (const int miss : {curve.value + 1, curve.value + 2}) {
      elastic.upper[miss] = unlimited;
      elastic.cost[miss] = 1 / curve.inputs[0].size;
    }
  }
  InteriorPoint interior_point;
  Solution nearest;
  for (int pass = 0; pass < 30; ++pass) {
    interior_point.solve(elastic, solver.convex, nearest);
    if (!nearest.usable() || nearest.objective <= 1e-9) break;
    touch_curves_at(assembly.curves, nearest.x, elastic);
  }
  for (const Curve& curve : assembly.curves) curve.write_tangent(assembly.program);
}

// Adds costs on moves to a program, and narrows its bounds, while it lives.
class Restrictions {
 public:
  Restrictions(Assembly& assembly, const Solution& first)
      : assembly_(assembly),
        program_(assembly.program),
        lower_(program_.lower),
        upper_(program_.upper),
        cost_(program_.cost),
        quadratic_(program_.quadratic),
        constant_(program_.constant) {
    // What the curves are worth to the plan tells how much their bending can matter.
    double worth = 1e-6 * size_of_costs(program_, first.x) + 1e-9;
    for (const Curve& curve : assembly.curves) {
      worth += std::abs(first.row_dual[curve.row] * first.x[curve.value]);
      for (const Curve::Input& input : curve.inputs) {
        if (input.variable >= 0)
          moves_.push_back({input.variable, input.at, 1 / (input.size * input.size)});
      }
    }
    for (Move& move : moves_)
      move.weight *= first_damping * worth / static_cast<double>(assembly.curves.size());
  }
  Restrictions(const Restrictions&) = delete;
  Restrictions& operator=(const Restrictions&) = delete;
  ~Restrictions() { lift(); }

  void lift() {
    program_.lower = lower_;
    program_.upper = upper_;
    program_.cost = cost_;
    program_.quadratic = quadratic_;
    program_.constant = constant_;
  }

  // A variable that turns back is damped more, and one that goes on along a good tangent less.
  void damp_moves(std::span<const double> x, bool is_searching) {
    auto move = moves_.begin();
    for (const Curve& curve : assembly_.curves) {
      const bool is_trusted = error_of(curve, x) <= trusted_error;
      for (const Curve::Input& input : curve.inputs) {
        if (input.variable < 0) continue;
        const double step = input.at - move->from;
        const bool turns_back = step * move->last_step < -1e-8 * input.size * input.size;
        const bool goes_on = step * move->last_step > 1e-8 * input.size * input.size;
        move->weight *= !is_searching ? 4 : turns_back || !is_trusted ? 2 : goes_on ? 0.5 : 1;
        move->from = input.at;
        (move++)->last_step = step;
      }
    }
  }

  // Moves the tangents halfway back to those before, which admitted a plan.
  void step_back() {
    auto move = moves_.begin();
    for (Curve& curve : assembly_.curves) {
      for (Curve::Input& input : curve.inputs) {
        if (input.variable < 0) continue;
        move->last_step /= 2;
        input.at = move->from -= move->last_step;
        (move++)->weight *= 2;
      }
      curve.write_tangent(program_);
    }
  }

  // Of two opposed flows, the smaller is stopped; a loss is pinned to its flow.
  void forbid_waste(const Breaches& breaches, std::span<const double> x) {
    const auto stop_smaller = [&](const Exclusion& pair) {
      pins_.push_back({x[pair.one] < x[pair.other] ? pair.one : pair.other, 0});
    };
    for (const int index : breaches.exclusions) stop_smaller(assembly_.exclusions[index]);
    // Waste that keeps moving to other periods is ended by holding every flow to its direction.
    if (!breaches.exclusions.empty() && ++wasteful_passes_ >= passes_of_stubborn_waste) {
      for (const Exclusion& pair : assembly_.exclusions) {
        if (x[pair.one] != x[pair.other]) stop_smaller(pair);
      }
    }
    for (const int index : breaches.losses) {
      const RelaxedLoss& loss = assembly_.losses[index];
      const double flow = x[loss.flow];
      pins_.push_back({loss.flow, flow});
      pins_.push_back({loss.loss, (1 + 1e-9) * loss.factor * flow * flow});
    }
  }

  void apply() {
    lift();
    for (const Move& move : moves_) {
      program_.quadratic[move.variable] += move.weight;
      program_.cost[move.variable] -= 2 * move.weight * move.from;
      program_.constant += move.weight * move.from * move.from;
    }
    for (const Pin& pin : pins_) {
      program_.lower[pin.variable] = program_.upper[pin.variable] = pin.value;
    }
  }

  // What these bounds are worth is no property of the model.
  void hide_from(Solution& solution) const {
    for (int j = 0; j < std::ssize(solution.reduced_cost); ++j) {
      double& reduced = solution.reduced_cost[j];
      if (reduced > 0 ? program_.lower[j] != lower_[j] : program_.upper[j] != upper_[j])
        reduced = 0;
    }
  }

 private:
  struct Move {
    int variable;
    double from;
    double weight;
    double last_step = 0;
  };
  struct Pin {
    int variable;
    double value;
  };

  Assembly& assembly_;
  Program& program_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  std::vector<double> cost_;
  std::vector<double> quadratic_;
  double constant_;
  std::vector<Move> moves_;
  std::vector<Pin> pins_;
  int wasteful_passes_ = 0;
};

// Goes on from a usable solution that is not physical yet.
void make_physical(Assembly& assembly, const TangentSolver& solver, Solution& solution) {
  Restrictions restrictions(assembly, solution);
  bool is_searching = solver.anywhere(!assembly.curves.empty());
  double last_cost = unlimited;
  for (int pass = 0, setbacks = 0; pass < most_passes; ++pass) {
    if (solution.usable()) {
      touch_curves_at(assembly.curves, solution.x, assembly.program);
      const Breaches breaches = find_breaches(assembly, solution.x);
      const double gain =
          std::abs(std::exchange(last_cost, solution.objective) - solution.objective);
      is_searching = solver.anywhere(is_searching && pass < passes_of_search &&
                                     gain > least_gain * std::abs(solution.objective) + 1e-9);
      if (!solver.anywhere(is_searching || !breaches.empty() ||
                           !follows_curves(assembly.curves, solution.x))) {
        return restrictions.hide_from(solution);
      }
      restrictions.damp_moves(solution.x, is_searching);
      restrictions.forbid_waste(breaches, solution.x);
    } else if (solution.outcome != Outcome::stopped && ++setbacks <= most_setbacks) {
      restrictions.step_back();
    } else {
      break;
    }
    restrictions.apply();
    solver.solve(solution);
  }
  // That these restrictions admit no plan proves nothing about the model.
  if (solution.outcome != Outcome::stopped) solution.outcome = Outcome::stalled;
}

}  // namespace

// value − Σ slope × input = f(at) − Σ slope × at
void Curve::write_tangent(Program& program) const {
  const Tangent tangent = function(inputs[0].at, inputs[1].at);
  const std::array slopes{tangent.by_first, tangent.by_second};
  int entry = program.row_start[row];
  double intercept = tangent.value;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    if (inputs[k].variable < 0) continue;
    program.coefficient[entry++] = -slopes[k];
    intercept -= slopes[k] * inputs[k].at;
  }
  program.row_lower[row] = program.row_upper[row] = intercept;
}

void find_local_optimum(Assembly& assembly, const TangentSolver& solver, Solution& solution) {
  const bool is_curved = solver.anywhere(!assembly.curves.empty());
  solver.solve(solution);
  if (is_curved && solution.outcome == Outcome::infeasible) {
    seek_feasible_tangents(assembly, solver);
    solver.solve(solution);
  }
  if (!solution.usable() || (!is_curved && !solver.anywhere(!is_physical(assembly, solution.x)))) {
    return;
  }
  const double bound = is_curved ? -unlimited : solution.bound;
  make_physical(assembly, solver, solution);
  if (!solution.usable()) return;
  solution.outcome = Outcome::feasible;
  solution.objective = assembly.program.objective(solution.x);
  solution.bound = bound;
}

}  // namespace netwatt
