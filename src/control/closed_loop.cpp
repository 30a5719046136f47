#include "control/closed_loop.hpp"

#include <algorithm>

#include "parallel/communicator.hpp"

namespace netwatt {

ClosedLoop::ClosedLoop(const ControlProblem& problem, const ControlMethod& method,
                       const OptimiserSettings& settings, int run)
    : problem_(problem),
      deadline_(settings.convex.deadline),
      draws_(Draws(problem.settings.seed).split(run)),
      method_(method.decider(problem.system, settings, draws_.split("method")())),
      fallback_(problem, settings),
      truth_(revealed(problem.system, *method_)),
      scenarios_(problem, truth_, draws_) {}

Inputs ClosedLoop::revealed(const System& system, Decider& decider) {
  Inputs truth = system.columns.inputs();
  decider.reveal(truth);
  return truth;
}

void ClosedLoop::prepare(int shared_end, int end) {
  request_ = {.first = state.period,
              .shared_end = shared_end,
              .end = end,
              .start = &state.states,
              .futures = scenarios_.futures(),
              .risk = problem_.settings.risk,
              .labels = false};
  decision_.optimal = true;
  decision_.conflicts.clear();
  decision_.warnings.clear();
}

bool ClosedLoop::advance(Pace pace) {
  const Communicator* ranks = problem_.system.ranks;
  if (ranks != nullptr ? ranks->any(deadline_.reached()) : deadline_.reached()) return false;
  if (!state.follows_plan()) {
    if (!plan()) return false;
    const bool is_done =
        request_.shared_end == state.period + 1 || (problem_.is_certain() && pace == Pace::by_plan);
    if (is_done) {
      state.set_points.first = state.set_points.end = 0;
    } else {
      state.set_points = decision_.schedule;
    }
  }
  if (state.period < state.set_points.end && !follow_set_points()) return false;
  state.states.swap(decision_.states);
  state.period = request_.shared_end;
  return true;
}

bool ClosedLoop::plan() {
  prepare(problem_.execute_end(state.period), problem_.plan_end(state.period));
  scenarios_.look(request_.first, request_.shared_end, request_.end);
  looked_from_ = request_.first;
  last_decider_ = method_.get();
  if (!method_->decide(request_, decision_) && !recover()) return false;
  ++plans;
  relaxed_plans += decision_.conflicts.empty() ? 0 : 1;
  note_warnings();
  return true;
}

// The rest of the plan is made again on the old forecast, so that what takes up the difference
// still looks ahead.
bool ClosedLoop::follow_set_points() {
  const Schedule& set_points = state.set_points;
  const int end = std::max(set_points.end, problem_.plan_end(set_points.first));
  if (looked_from_ != set_points.first) scenarios_.look(set_points.first, set_points.end, end);
  looked_from_ = set_points.first;
  scenarios_.measure(state.period);
  prepare(state.period + 1, end);
  last_decider_ = &fallback_;
  if (!fallback_.follow(request_, set_points, decision_)) {
    if (!fallback_.decide(request_, decision_) && !recover()) return false;
    ++departures;
  }
  note_warnings();
  return true;
}

// A plan that cannot be met gives way to the one that misses least.
bool ClosedLoop::recover() {
  if (deadline_.reached()) return false;
  last_decider_ = &fallback_;
  prepare(request_.shared_end, request_.end);
  return fallback_.violate_least(request_, nullptr, decision_);
}

// Time still passes: stores leak, rooms cool, and windows and billing periods open and close.
void ClosedLoop::replay(const Schedule& set_points, int now) {
  prepare(set_points.end, problem_.plan_end(now));
  scenarios_.look(now, now + 1, request_.end);
  looked_from_ = -1;
  if (fallback_.violate_least(request_, &set_points, decision_) ||
      fallback_.violate_least(request_, nullptr, decision_)) {
    state.states.swap(decision_.states);
  }
}

void ClosedLoop::begin_step(const OptimiserSettings& settings) {
  deadline_ = settings.convex.deadline;
  method_->begin_step(settings);
  fallback_.begin_step(settings);
  looked_from_ = -1;
  warnings_.clear();
  for (ColumnForecaster& forecaster : scenarios_.forecasters()) forecaster.warnings.clear();
}

// Of warnings that differ only in their numbers and dates, the first is kept.
void ClosedLoop::note_warnings() {
  constexpr std::size_t most_warnings = 20;
  const auto gist = [](std::string_view text) {
    const std::size_t after_name = text.rfind('\'') + 1;
    return text.substr(0, text.find_first_of("0123456789", after_name));
  };
  for (const std::string& warning : decision_.warnings) {
    const auto is_alike = [&](const std::string& other) { return gist(other) == gist(warning); };
    if (warnings_.size() < most_warnings &&
        std::none_of(warnings_.begin(), warnings_.end(), is_alike)) {
      warnings_.push_back(warning);
    }
  }
}

Schedule ClosedLoop::expected_plan() {
  Schedule mean;
  if (!last_decider_->read_plan(0, mean)) return decision_.schedule;
  const int futures = static_cast<int>(request_.futures.size());
  Schedule plan;
  for (int s = 1; s < futures && last_decider_->read_plan(s, plan); ++s) {
    for (const auto field :
         {&Schedule::series, &Schedule::price, &Schedule::limit_price, &Schedule::device_cost}) {
      for (std::size_t k = 0; k < (mean.*field).size(); ++k) {
        (mean.*field)[k] += ((plan.*field)[k] - (mean.*field)[k]) / (s + 1);
      }
    }
    mean.book.scale(s / (s + 1.0));
    mean.book.add(plan.book, 1 / (s + 1.0));
  }
  return mean;
}

void ClosedLoop::explain(Result& result) {
  result.status = Status::failed;
  if (!deadline_.reached()) {
    fallback_.explain(result);
  } else if (deadline_.interrupted()) {
    result.message = "interrupted before a plan was found";
  } else {
    result.message = "the time limit came before a plan was found; allow more time";
  }
}

void ClosedLoop::summarise(Result& result) const {
  constexpr std::size_t most_about_forecasts = 10;
  fallback_.summarise(result);
  const SolverReport extra = result.solver;
  method_->summarise(result);
  result.solver.iterations += extra.iterations;
  result.solver.seconds += extra.seconds;
  result.solver.tie_seconds += extra.tie_seconds;
  if (extra.gap) result.solver.gap = std::max(*extra.gap, result.solver.gap.value_or(0));

  std::size_t said = 0;
  for (const ColumnForecaster& forecaster : scenarios_.forecasters()) {
    for (const std::string& warning : forecaster.warnings) {
      if (said++ < most_about_forecasts) result.warnings.push_back(warning);
    }
  }
  if (said > most_about_forecasts) {
    result.warnings.push_back("and " + std::to_string(said - most_about_forecasts) +
                              " more about forecasts");
  }
  result.warnings.insert(result.warnings.end(), warnings_.begin(), warnings_.end());
}

}  // namespace netwatt
