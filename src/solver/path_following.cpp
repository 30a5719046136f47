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
const int most_shrinks = 3;

double gap_after(const Totals& point, const Totals& affine, double primal, double dual) {
  const double linear = (1 - dual) * point.gap + (primal - dual) * affine.gap_slope;
  return std::max(0.0, linear - primal * dual * (affine.gap_slope + affine.gap_bend));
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
        stiffness_(tactics.primal_regularisation),
        gap_goal_(settings.tolerance / 2),
        residual_goal_(settings.tolerance / 10) {}

  void start(const Solution* guess) {
    const Totals problem = workspace_.start_primal();
    pairs_ = problem.pairs;
    const double span = problem.cost_span > 0 ? problem.cost_span : 1;
    owner_.typical_size_ = problem.sized > 0 ? problem.size / problem.sized : 1;
    least_scale_ = 1e-6 * span;
    static const double pw = 1;
    const double dilution = problem.priced_reach > 0 ? problem.reach / problem.priced_reach : 1;
    mu_ = tactics_.start_factor * std::pow(dilution, pw) * span / std::max(pairs_, 1.0);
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
      static const double cs = 10;
      static const double cm = 1;
      const double final_mu = solution_.iterations > 0 && iteration > 0
                                  ? gap_goal_ * scale() / std::max(pairs_, 1.0)
                                  : 0;
      const Regularisation regularisation{std::max(stiffness_ * mu_, cs * final_mu),
                                          tactics_.dual_regularisation, tactics_.row_slack,
                                          std::max(mu_, cm * final_mu)};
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
    return std::max(objective_scale(point_.objective, program_.constant, point_.turnover),
                    least_scale_);
  }

  bool is_making_progress() {
    const double residual = std::max(point_.primal_error, residual_goal_);
    const double gap = point_.gap + point_.dual_error;
    if (residual < least_residual_ / 2 || gap < least_gap_ / 2) {
      least_residual_ = std::min(least_residual_, residual);
      least_gap_ = std::min(least_gap_, gap);
      idle_iterations_ = 0;
    }
    return ++idle_iterations_ <= tactics_.patience;
  }

  /// Unequal steps add to the dual residual where costs are quadratic.
  bool needs_equal_steps() const {
    static const double eq = 10;
    return tactics_.equal_steps || point_.dual_error > eq * point_.gap;
  }

  Aim choose_aim() {
    const Totals affine = workspace_.solve(Pass::affine, {}, false);
    if (pairs_ == 0) return {.centre = 1};
    double primal = step_length(affine.primal_rate, 1);
    double dual = step_length(affine.dual_rate, 1);
    if (needs_equal_steps()) primal = dual = std::min(primal, dual);
    const double ratio = gap_after(point_, affine, primal, dual) / point_.gap;
    static const double power = 3;
    static const double keep = 0.01;

    static const double so = 0.1;
    static const double cg = 0.01;
    // A gap far below the goal gains nothing, and makes the equations harder to solve.
    const double least = std::max(tactics_.least_centring, cg * gap_goal_ * scale() / point_.gap);
    const double centring = std::min(std::max(std::pow(ratio, power), least), 0.9);
    // After a short affine step, its second-order terms say little about the path.
    const double trust = std::min(1.0, std::min(primal, dual) / so);
    // Residuals that fall much faster than the gap would push x or y to infinity wherever the
    // optimum is not bounded.
    first_gap_ = std::max(first_gap_, point_.gap);
    const double lead = keep * centring * point_.gap;
    const auto share_to_keep = [&](double goal, double error) {
      return goal < error ? goal / error : 1;
    };
    centring_ = centring;
    return {centring * point_.gap / pairs_, trust,
            share_to_keep(lead / first_gap_, point_.primal_error),
            share_to_keep(lead, point_.dual_error)};
  }

  /// How many times too large the error of a direction is.
  double excess(const Totals& direction) const {
    const double rows = std::max(residual_goal_, 0.1 * centring_ * point_.primal_error);
    const double kept = std::max(0.1 * gap_goal_ * scale(), 0.1 * centring_ * point_.gap);
    return std::max(direction.primal_error / rows, direction.dual_error / kept);
  }

  Totals find_direction(const Aim& aim) {
    // Early solves are seldom inexact, and the next point tells for free if one was.
    if (point_.primal_error > 2 * expected_residual_ + residual_goal_ / 10) is_inexact_ = true;
    const bool is_watched = is_inexact_ || point_.gap < 1e-4 * scale();
    Totals direction = workspace_.solve(Pass::corrector, aim, is_watched);
    for (int round = 0; round < most_refinements && excess(direction) > 1; ++round) {
      const double before = excess(direction);
      direction = workspace_.solve(Pass::refinement, aim, true);
      if (excess(direction) > before / 3) break;
    }
    return direction;
  }

  /// Returns true once the solution is as good as was asked.
  bool take_step() {
    const Aim aim = choose_aim();
    const Totals direction = find_direction(aim);
    const bool is_harmful =
        direction.primal_error > std::max(point_.primal_error, 10 * residual_goal_);
    static const double ex = 10;
    static const double grow = 1;
    if ((is_harmful || excess(direction) > ex) && shrinks_ < most_shrinks &&
        best_.worst() > acceptable()) {
      // Rounding errors grow with the compliance of the freest variables, and so with their sizes.
      workspace_.shrink_sizes();
      ++shrinks_;
      stiffness_ *= grow;
      least_residual_ = unlimited;
      return false;
    }
    if (is_harmful && !checked_ && point_.gap <= acceptable() * scale()) check_point();
    checked_ = false;

    const double share = std::max(tactics_.step_share, 1 - std::max(centring_, 1e-4));
    Step step{aim, step_length(direction.primal_rate, share),
              step_length(direction.dual_rate, share)};
    if (needs_equal_steps()) step.primal = step.dual = std::min(step.primal, step.dual);
    double gap = point_.gap * (1 - (step.primal + step.dual) / 2 * (1 - centring_));
    mu_ = pairs_ > 0 ? gap / pairs_ : mu_ / 100;
    expected_residual_ = point_.primal_error * (1 - step.primal * (1 - aim.keep_primal));
    if (gap > gap_goal_ * scale() || expected_residual_ > settings_.tolerance) {
      step_ = step;
      return false;
    }
    gap = workspace_.advance(step);
    checked_ = gap <= gap_goal_ * scale();
    return checked_ && is_final(check_point(), gap);
  }

  bool is_final(const Errors& errors, double gap) {
    const double tolerance = settings_.tolerance;
    const double blur = errors.sharpness / (sharpness_factor * tolerance);
    if (errors.worst() <= tolerance && blur <= 1) return true;
    if (errors.primal > tolerance) residual_goal_ /= 10;
    least_scale_ = std::min(least_scale_, errors.least_scale);
    const double excess = std::max(errors.gap / tolerance, blur);
    if (excess > 1) gap_goal_ = std::min(gap_goal_, gap / scale()) / std::clamp(excess, 10.0, 1e3);
    // Once the solution will do, go on only while it clearly improves.
    const double distance = std::max(errors.worst() / tolerance, blur);
    if (best_.worst() <= acceptable() && distance > least_distance_ / 2) ++idle_checks_;
    least_distance_ = std::min(least_distance_, distance);
    return idle_checks_ >= (best_.worst() <= 10 * tolerance ? 1 : 3);
  }

  /// Checks the point against the program, and keeps it if it is the best so far.
  Errors check_point() {
    const bool is_first = best_.worst() > acceptable();
    Solution& target = is_first ? solution_ : owner_.candidate_;
    size_for(program_, target);
    workspace_.unload(program_, target, owner_.cone_dual_);
    const Errors errors =
        owner_.check_.run(program_, owner_.cone_dual_, settings_.tolerance, target);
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
  double centring_ = 0;
  double least_scale_ = 0;  ///< Stands in for an objective that is near zero.
  double first_gap_ = 0;

  double expected_residual_ = unlimited;
  bool is_inexact_ = false;
  Totals point_;
  std::optional<Step> step_;  ///< Chosen but not yet taken.
  double stiffness_;
  double gap_goal_;
  double residual_goal_;

  double least_residual_ = unlimited;
  double least_gap_ = unlimited;
  int idle_iterations_ = 0;
  double least_distance_ = unlimited;
  int idle_checks_ = 0;
  int shrinks_ = 0;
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
