#include "control/scenario_fan.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {

ScenarioFan::ScenarioFan(const ControlProblem& problem, const Inputs& truth, Draws draws)
    : system_(problem.system), inputs_(problem.futures() > 1 ? problem.futures() + 1 : 1, truth) {
  using Scenarios = ColumnForecaster::Scenarios;
  const int futures = problem.futures();
  const bool are_asked_for = !system_.document["control"]["scenarios"].is_null();
  for (const ForecastColumn& column : problem.forecasts.columns) {
    if (column.column < 0) continue;
    forecasters_.emplace_back(problem.forecasts, column, draws,
                              futures == 1    ? Scenarios::none
                              : are_asked_for ? Scenarios::needed
                                              : Scenarios::if_possible);
  }
  courses_.resize(forecasters_.size() * inputs_.size() * system_.time.size());
  for (std::size_t s = 0; s < inputs_.size(); ++s) {
    for (std::size_t k = 0; k < forecasters_.size(); ++k) {
      inputs_[s].columns[forecasters_[k].column().column] = course(k, s).data();
    }
  }
  for (int s = 0; s < futures; ++s) futures_.push_back({&inputs_[s], 1.0 / futures});
  expectation_ = {&inputs_.back()};
}

std::span<double> ScenarioFan::course(std::size_t forecaster, std::size_t future) {
  const std::size_t length = system_.time.size();
  return std::span(courses_).subspan((forecaster * inputs_.size() + future) * length, length);
}

void ScenarioFan::look(int now, int shared_end, int end) {
  expected_.resize(end - now);
  for (std::size_t k = 0; k < forecasters_.size(); ++k) {
    const Column& column = system_.columns[forecasters_[k].column().column];
    forecasters_[k].forecast(now, expected_);
    for (std::size_t s = 0; s < inputs_.size(); ++s) {
      const std::span<double> values = course(k, s);
      for (int t = looked_at_; t < now; ++t) values[t] = column.values[t];
      const bool is_scenario = s + 1 < inputs_.size();
      if (is_scenario) forecasters_[k].draw(values.subspan(now, end - now));
      std::copy_n(expected_.begin(), (is_scenario ? shared_end : end) - now, &values[now]);
      if (column.read_across_periods)
        std::fill(values.begin() + end, values.end(), values[end - 1]);
    }
  }
  looked_at_ = now;
}

void ScenarioFan::adopt(const ScenarioFan& coarse, int now, int end) {
  measure(now);
  for (std::size_t k = 0; k < forecasters_.size(); ++k) {
    const int column = forecasters_[k].column().column;
    const double* forecast = coarse.inputs_.back().columns[column];
    const std::span<double> values = course(k, 0);
    for (int t = now; t < end; ++t) {
      values[t] = forecast[coarse.system_.time.period_at(system_.time.start(t))];
    }
    if (system_.columns[column].read_across_periods) {
      std::fill(values.begin() + end, values.end(), values[end - 1]);
    }
  }
}

bool ScenarioFan::is_guessing() const {
  return std::ranges::any_of(forecasters_, &ColumnForecaster::is_guessing);
}

void ScenarioFan::measure(int now) {
  for (std::size_t k = 0; k < forecasters_.size(); ++k) {
    for (int t = looked_at_; t <= now; ++t) {
      const double truth = forecasters_[k].truth(t);
      for (std::size_t s = 0; s < inputs_.size() && !std::isnan(truth); ++s)
        course(k, s)[t] = truth;
    }
  }
  looked_at_ = now;
}

}  // namespace netwatt
