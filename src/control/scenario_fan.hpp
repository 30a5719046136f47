#pragma once

#include <span>
#include <vector>

#include "control/problem.hpp"
#include "forecast/column_forecaster.hpp"

namespace netwatt {

/// The futures that plans are made for: a fan of equally likely scenarios, which is a scenario tree
/// that branches once. A forecast column holds the truth up to the present, and
/// nothing but forecasts after it.
class ScenarioFan {
 public:
  /// `draws` is the run's stream.
  ScenarioFan(const ControlProblem& problem, const Inputs& truth, Draws draws);
  ScenarioFan(const ScenarioFan&) = delete;
  ScenarioFan& operator=(const ScenarioFan&) = delete;

  /// Forecasts up to `end` from what is known in period `now`. Scenarios part at `shared_end`.
  void look(int now, int shared_end, int end);
  /// Replaces the forecast by what was measured, from the last look up to and in period `now`.
  void measure(int now);

  /// In place of a look: holds the forecast of a fan with longer periods from `now` up to `end`.
  void adopt(const ScenarioFan& coarse, int now, int end);

  std::span<const Future> futures() const { return futures_; }
  /// The forecast itself, as the only future.
  std::span<const Future> expected() const { return {&expectation_, 1}; }
  /// Whether a column of the last look had nothing to go by, as on the first day without history.
  bool is_guessing() const;
  std::span<ColumnForecaster> forecasters() { return forecasters_; }
  std::span<const ColumnForecaster> forecasters() const { return forecasters_; }

 private:
  std::span<double> course(std::size_t forecaster, std::size_t future);

  const System& system_;
  std::vector<ColumnForecaster> forecasters_;
  std::vector<Inputs> inputs_;  // The scenarios, if there are several, and last the forecast.
  std::vector<Future> futures_;
  Future expectation_{};
  std::vector<double> courses_;  // By forecaster, future and period.
  std::vector<double> expected_;
  int looked_at_ = 0;  // The periods before it hold the truth.
};

}  // namespace netwatt
