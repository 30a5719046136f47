#include "solver/path_following.hpp"

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <utility>

namespace netwatt::solver {
namespace {

/// A solve that stalls is still optimal within this multiple of the tolerance.
constexpr double acceptable_factor = 100;
/// The sharpness aimed at, as a multiple of the tolerance.
constexpr double sharpness_factor = 100;
constexpr int most_refinements = 4;

double gap_after(const Totals& point, const Totals& direction, double primal, double dual) {
  return std::max(0.0, point.gap + primal * direction.gap_by_primal + dual * direction.gap_by_dual +
                           primal * dual * direction.gap_by_both);
}

double step_length(double rate, double share) { return rate > share ? share / rate : 1; }

void size_for(const Program& program, Solution& solution) {
  solution.x.resize(program.variables());
  solution.row_dual.resize(program.rows());
  solution.reduced_cost.resize(program.variables());
}

}  // namespace

/// One attempt at one program.
class PathFollower::Run {
 public:
  Run(PathFollower& owner, const Program& program, const InteriorPointSettings& settings,
      const Tactics& tactics, Solution& solution)
      : owner_(owner),
        workspace_(*owner.workspace_),
        program_(program),
        settings_(settings),
        tactics_(tactics),
        solution_(solution),
        gap_goal_(settings.tolerance / 2),
        residual_goal_(settings.tolerance / 10) {}

  void start(const Solution* guess) {
    const Totals problem = workspace_.start_primal();
    pairs_ = problem.pairs;
    const double span = problem.cost_span > 0 ? problem.cost_span : 1;
    owner_.typical_ = {problem.sized > 0 ? problem.size / problem.sized : 1, span};
    mu_ = tactics_.start_factor * span / std::max(pairs_, 1.0);
    if (guess == nullptr) {
      workspace_.start_dual(mu_);
    } else {
      static const double wm = 0.01, wg = 0.01;
      mu_ *= wm;
      workspace_.start_warm(program_, *guess, mu_, wg);
    }
  }

  Outcome iterate() {
    for (int iteration = 0; iteration < tactics_.most_iterations; ++iteration) {
      if (settings_.deadline.reached()) return Outcome::stopped;
      ++solution_.iterations;
      const Regularisation regularisation{tactics_.primal_regularisation,
                                          tactics_.dual_regularisation, mu_};
      point_ = workspace_.linearise(std::exchange(step_, std::nullopt), regularisation);
      if (!std::isfinite(point_.gap + point_.dual_error + point_.primal_error)) break;
      if (!is_making_progress()) break;
      if (take_step()) return Outcome::optimal;
    }
    if (step_) workspace_.advance(*step_);
    if (point_.gap <= acceptable() * scale() * 10) check_point();
    return best_.worst() <= acceptable() ? Outcome::optimal : Outcome::stalled;
  }

 private:
  double acceptable() const { return acceptable_factor * settings_.tolerance; }
  double scale() const {
    return objective_scale(point_.objective, program_.constant, point_.turnover, owner_.typical_);
  }

  bool is_making_progress() {
    const double residual = std::max(point_.primal_error, residual_goal_);
    const double gap = point_.gap + point_.dual_error;
    if (residual < least_residual_ / 2 || gap < least_gap_ / 2) {
      least_residual_ = std::min(least_residual_, residual);
      least_gap_ = std::min(least_gap_, gap);
      idle_iterations_ = 0;
    }
    return ++idle_iterations_ <= tactics_.patience && gap < 1e30 * least_gap_;
  }

  Aim choose_aim() {
    const Totals affine = workspace_.solve(Pass::affine, {});
    if (pairs_ == 0) return {};
    double primal = step_length(affine.primal_rate, 1);
    double dual = step_length(affine.dual_rate, 1);
    if (tactics_.equal_steps) primal = dual = std::min(primal, dual);
    const double ratio = gap_after(point_, affine, primal, dual) / point_.gap;
    static const double power = 3, keep = 1, so = 0.1;
    const double centring = std::clamp(std::pow(ratio, power), tactics_.least_centring, 0.9);
    // After a short affine step, its second-order terms say little about the path.
    const double trust = std::min(1.0, std::min(primal, dual) / so);
    return {centring * point_.gap / pairs_, trust, keep * centring};
  }

  Totals find_direction(const Aim& aim) {
    const auto excess = [&](const Totals& direction) {
      const double rows = std::max(residual_goal_, 0.1 * aim.keep * point_.primal_error);
      const double kept = std::max(0.1 * gap_goal_ * scale(), 0.1 * aim.keep * point_.gap);
      return std::max(direction.primal_error / rows, direction.dual_error / kept);
    };
    Totals direction = workspace_.solve(Pass::corrector, aim);
    for (int round = 0; round < most_refinements && excess(direction) > 1; ++round) {
      const double before = excess(direction);
      direction = workspace_.solve(Pass::refinement, aim);
      if (excess(direction) > before / 3) break;
    }
    return direction;
  }

  /// Returns true once the solution is as good as was asked.
  bool take_step() {
    const Aim aim = choose_aim();
    const Totals direction = find_direction(aim);
    const double share = std::max(tactics_.step_share, 1 - std::max(aim.keep, 1e-4));
    Step step{aim, step_length(direction.primal_rate, share),
              step_length(direction.dual_rate, share)};
    if (tactics_.equal_steps) step.primal = step.dual = std::min(step.primal, step.dual);
    const double gap = gap_after(point_, direction, step.primal, step.dual);
    mu_ = pairs_ > 0 ? std::max(gap, 1e-6 * point_.gap) / pairs_ : mu_ / 100;

    // The point may be the last good one if the direction is inexact.
    const bool risky = direction.primal_error > std::max(point_.primal_error, settings_.tolerance);
    if (risky && !checked_ && point_.gap <= acceptable() * scale()) check_point();
    checked_ = false;

    const double residual = point_.primal_error * (1 - step.primal * (1 - aim.keep));
    if (gap > gap_goal_ * scale() || residual > settings_.tolerance) {
      step_ = step;
      return false;
    }
    workspace_.advance(step);
    checked_ = true;
    return is_final(check_point(), gap);
  }

  bool is_final(const Errors& errors, double gap) {
    const double tolerance = settings_.tolerance;
    const double blur = errors.sharpness / (sharpness_factor * tolerance);
    if (errors.worst() <= tolerance && blur <= 1) return true;
    if (errors.primal > tolerance) residual_goal_ /= 10;
    if (errors.worst() <= tolerance) gap_goal_ = std::min(gap_goal_, gap / scale() / blur);
    ++checks_;
    return best_.worst() <= (checks_ < 8 ? tolerance : acceptable()) && checks_ >= 4;
  }

  /// Checks the point against the program, and keeps it if it is the best so far.
  Errors check_point() {
    const bool is_first = best_.worst() > acceptable();
    Solution& target = is_first ? solution_ : owner_.candidate_;
    size_for(program_, target);
    workspace_.unload(program_, target, owner_.cone_dual_);
    const Errors errors = owner_.check_.run(program_, owner_.cone_dual_, owner_.typical_,
                                            settings_.tolerance, target);
    if (!is_first && errors.worst() > std::max(best_.worst(), settings_.tolerance)) return errors;
    best_ = errors;
    if (!is_first) {
      solution_.x.swap(target.x);
      solution_.row_dual.swap(target.row_dual);
      solution_.reduced_cost.swap(target.reduced_cost);
      solution_.objective = target.objective;
      solution_.bound = target.bound;
    }
    return errors;
  }

  PathFollower& owner_;
  Workspace& workspace_;
  const Program& program_;
  const InteriorPointSettings& settings_;
  const Tactics& tactics_;
  Solution& solution_;

  double pairs_ = 0;
  double mu_ = 0;
  Totals point_;
  std::optional<Step> step_;  ///< Chosen but not yet taken.
  double gap_goal_;
  double residual_goal_;

  double least_residual_ = unlimited;
  double least_gap_ = unlimited;
  int idle_iterations_ = 0;
  int checks_ = 0;
  bool checked_ = false;  ///< Whether the current point has been checked.
  Errors best_;
};

Obstacle PathFollower::load(const Program& program, const InteriorPointSettings& settings) {
  const std::size_t fingerprint = pattern_fingerprint(program);
  const Kernels& kernels = choose_kernels(settings.most_lanes);
  if (workspace_ != nullptr && fingerprint == fingerprint_ && settings.back_end == back_end_ &&
      &kernels == kernels_) {
    workspace_->set_threads(settings.threads);
    const Obstacle obstacle = workspace_->load(program);
    if (obstacle != Obstacle::new_inequality) return obstacle;
  }
  workspace_.reset();
  workspace_ = std::make_unique<Workspace>(program, settings.back_end, kernels);
  fingerprint_ = fingerprint;
  back_end_ = settings.back_end;
  kernels_ = &kernels;
  cone_dual_.resize(program.cones.size());
  candidate_.x.reserve(program.variables());
  candidate_.row_dual.reserve(program.rows());
  candidate_.reduced_cost.reserve(program.variables());
  workspace_->set_threads(settings.threads);
  return workspace_->load(program);
}

void PathFollower::solve(const Program& program, const InteriorPointSettings& settings,
                         const Tactics& tactics, const Solution* guess, Solution& solution) {
  const Obstacle obstacle = load(program, settings);
  solution.vector_blocks = workspace_->blocks_in_lanes();
  if (obstacle == Obstacle::none) {
    Run run(*this, program, settings, tactics, solution);
    run.start(guess);
    solution.outcome = run.iterate();
  } else {
    solution.outcome =
        obstacle == Obstacle::crossed_bounds ? Outcome::infeasible : Outcome::stalled;
  }
  size_for(program, solution);
}

}  // namespace netwatt::solver
