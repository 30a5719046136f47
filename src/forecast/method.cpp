// The methods that need little or no fitting.

#include "forecast/method.hpp"

#include <fmt/format.h>

#include "base/calendar.hpp"
#include "base/stored.hpp"

namespace netwatt {
namespace {

class Persistence final : public ForecastMethod {
 public:
  using ForecastMethod::ForecastMethod;

  void predict(const History& past, std::span<double> future) override {
    std::fill(future.begin(), future.end(), past.values.back());
  }
};

class OwnMethod final : public ForecastMethod {
 public:
  OwnMethod(const ForecastSet& set, const ForecastColumn& column)
      : ForecastMethod(set, column), forecaster_(column.own()) {
    if (forecaster_ == nullptr) throw InputError({}, column.name + " was given no forecaster");
  }

  void fit(const History& past, int leads) override { forecaster_->fit(past, leads); }
  void predict(const History& past, std::span<double> future) override {
    std::fill(future.begin(), future.end(), std::nan(""));
    forecaster_->predict(past, future);
    for (int lead = 0; lead < std::ssize(future); ++lead) {
      if (std::isfinite(future[lead])) continue;
      throw InputError({},
                       fmt::format("the forecaster of {} gave {} at {} periods ahead", column_.name,
                                   future[lead], lead + 1),
                       "Fill every period with a finite number.");
    }
  }

 private:
  std::unique_ptr<Forecaster> forecaster_;
};

class DailyMean final : public ForecastMethod {
 public:
  using ForecastMethod::ForecastMethod;

  std::string lack(const History& past) const override {
    const int first = first_of_days(past);
    const bool enough = has_times_of_day()
                            ? covers_phases(set_.phases, past.values, first)
                            : first_measured(past.values.subspan(first)) + first < size_of(past);
    return enough ? ""
                  : fmt::format("a value for every time of day within the last {} days",
                                column_.settings.days);
  }

  void fit(const History& past, int /*leads*/) override {
    means_.assign(slots(), 0);
    std::vector<int> counts(slots());
    for (int t = first_of_days(past); t < size_of(past); ++t) {
      if (std::isnan(past.values[t])) continue;
      means_[slot_of(t)] += past.values[t];
      ++counts[slot_of(t)];
    }
    for (int slot = 0; slot < slots(); ++slot) means_[slot] /= counts[slot];
    const double days = past.time.hours_between(first_measured(past.values), size_of(past)) / 24;
    if (days + 0.5 < column_.settings.days) {
      doubts.push_back(fmt::format("days is {}, but the data reach back only {:.3g} days",
                                   column_.settings.days, days));
    }
  }

  void predict(const History& past, std::span<double> future) override {
    for (int k = 0; k < std::ssize(future); ++k) future[k] = means_[slot_of(size_of(past) + k)];
  }

  void save(Value& entry) const override { entry.set("means", means_); }
  void restore(const Value& entry) override { means_ = stored_numbers(entry, "means", slots()); }

 private:
  static int size_of(const History& past) { return static_cast<int>(past.values.size()); }
  bool has_times_of_day() const { return set_.time.hours(0) < 23; }
  int slots() const { return has_times_of_day() ? set_.phases.count : 1; }
  int slot_of(int period) const { return has_times_of_day() ? set_.phases.of_period[period] : 0; }

  // The days count back from the last value, so that data that have stopped still give a forecast.
  int first_of_days(const History& past) const {
    int measured = size_of(past);
    while (measured > 0 && std::isnan(past.values[measured - 1])) --measured;
    const Zone& zone = past.time.zone();
    const Seconds end = zone.clock(past.time.start(measured));
    return std::max(
        0, past.time.period_at(zone.moment(end - column_.settings.days * seconds_per_day)));
  }

  std::vector<double> means_;
};

// Braun, "Hierarchical distributed optimization and predictive control of a smart grid": the error
// for period t of the forecast made in period k is r(k) + ... + r(t − 1), so that successive
// forecasts share their steps r.
class RandomWalkError final : public ForecastMethod {
 public:
  RandomWalkError(const ForecastSet& set, const ForecastColumn& column, Draws draws)
      : ForecastMethod(set, column), steps_(set.time.size()) {
    for (int t = set.origin; t < set.time.size(); ++t) {
      steps_[t] = column.settings.sd * draws.split(set.time.start(t)).normal();
    }
  }

  void predict(const History& past, std::span<double> future) override {
    double error = 0;
    double truth = past.values.back();
    for (std::size_t k = 0, t = past.values.size(); k < future.size(); ++k, ++t) {
      error += steps_[t - 1];
      if (!std::isnan(column_.values[t])) truth = column_.values[t];
      future[k] = truth + error;
    }
  }

  bool draws_itself() const override { return true; }
  void draw(const History& past, const ScenarioDraw& scenario, std::span<double> future) override {
    int t = static_cast<int>(past.values.size());
    double error = 0;
    for (double& value : future) {
      error += column_.settings.sd * scenario.draws.split(past.time.start(t++)).normal();
      value += error;
    }
  }

 private:
  std::vector<double> steps_;
};

// Takes the freshest of the given forecasts that has been made by now. Where none has a value, the
// one before holds.
class GivenForecast final : public ForecastMethod {
 public:
  using ForecastMethod::ForecastMethod;

  void predict(const History& past, std::span<double> future) override {
    const auto& sources = column_.settings.companions;
    const int now = static_cast<int>(past.values.size()) - 1;
    double value = past.values.back();
    for (int k = 0; k < std::ssize(future); ++k) {
      const int t = now + 1 + k;
      for (std::size_t source = 0; source < sources.size(); ++source) {
        const double given = column_.companions[source][t];
        if (past.time.hours_between(now, t) > sources[source].hours || std::isnan(given)) continue;
        value = given;
        break;
      }
      future[k] = value;
    }
  }
};

}  // namespace

bool covers_phases(const Phases& phases, std::span<const double> values, int first) {
  std::vector<bool> seen(phases.count);
  for (int t = first; t < std::ssize(values); ++t) {
    if (!std::isnan(values[t])) seen[phases.of_period[t]] = true;
  }
  return std::find(seen.begin(), seen.end(), false) == seen.end();
}

std::unique_ptr<ForecastMethod> make_method(const ForecastSet& set, const ForecastColumn& column,
                                            Draws draws) {
  using Method = ForecastSettings::Method;
  if (column.own) return std::make_unique<OwnMethod>(set, column);
  switch (column.settings.method) {
    case Method::automatic:
      return make_adaptive(set, column);
    case Method::daily_mean:
      return std::make_unique<DailyMean>(set, column);
    case Method::baseline:
    case Method::baseline_ar:
      return make_baseline(set, column);
    case Method::markov:
      return make_markov(set, column);
    case Method::perfect:
    case Method::random_walk_error:
      return std::make_unique<RandomWalkError>(set, column, draws);
    case Method::file:
      return std::make_unique<GivenForecast>(set, column);
    case Method::persistence:
      break;
  }
  return std::make_unique<Persistence>(set, column);
}

}  // namespace netwatt
