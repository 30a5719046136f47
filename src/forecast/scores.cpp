#include "forecast/scores.hpp"

#include "base/tidy.hpp"

namespace netwatt {
namespace {

struct LeadErrors {
  void add(double truth, double forecast, double unclipped, double present) {
    ++count;
    sum += forecast - truth;
    magnitudes += std::abs(forecast - truth);
    squares += (forecast - truth) * (forecast - truth);
    unclipped_squares += (unclipped - truth) * (unclipped - truth);
    persistence_squares += (present - truth) * (present - truth);
  }

  double count = 0;
  double sum = 0;
  double magnitudes = 0;
  double squares = 0;
  double unclipped_squares = 0;
  double persistence_squares = 0;
};

void add_scores(const ForecastSet& set, std::span<const LeadErrors> by_lead, Value& scores) {
  const auto add = [&](const char* key, double LeadErrors::*sum, double power) {
    std::vector<double> values;
    for (const LeadErrors& errors : by_lead) {
      values.push_back(tidy(std::pow(errors.*sum / errors.count, power)));
    }
    scores.set(key, std::move(values));
  };
  std::vector<double> leads;
  std::vector<double> hours;
  for (int lead = 1; lead <= std::ssize(by_lead); ++lead) {
    leads.push_back(lead);
    hours.push_back(set.time.hours_between(set.origin, set.origin + lead));
  }
  scores.set("lead", std::move(leads));
  scores.set("lead_hours", std::move(hours));
  add("rmse", &LeadErrors::squares, 0.5);
  add("rmse_unclipped", &LeadErrors::unclipped_squares, 0.5);
  add("mae", &LeadErrors::magnitudes, 1);
  add("bias", &LeadErrors::sum, 1);
  add("persistence_rmse", &LeadErrors::persistence_squares, 0.5);
}

Value baseline_rmse(const ColumnForecaster& forecaster, int first, int end) {
  double squares = 0;
  int count = 0;
  for (int t = first; t < end; ++t) {
    const double error = forecaster.method().baseline()[t] - forecaster.column().values[t];
    if (std::isnan(error)) continue;
    squares += error * error;
    ++count;
  }
  return count > 0 ? Value(tidy(std::sqrt(squares / count))) : Value();
}

}  // namespace

Value illustrate_forecast(const ForecastSet& set, ColumnForecaster& forecaster, int periods,
                          int length, int scenarios) {
  constexpr int most_samples = 4;
  const int count = std::clamp(periods / length, 1, most_samples);
  std::vector<Value> samples;
  for (int k = 0; k < count; ++k) {
    const int now = k * (periods / count);
    if (std::isnan(forecaster.truth(now))) continue;
    std::vector<double> course(std::min(length, periods - now));
    forecaster.forecast(now, course);
    Value& sample = samples.emplace_back(Value{{"period", now}, {"forecast", course}});
    std::vector<Value> fan;
    for (int s = 0; s < scenarios; ++s) {
      forecaster.draw(course);
      fan.emplace_back(course);
    }
    sample.add("scenarios", Value::list(std::move(fan)));
  }
  const auto truth = std::span(forecaster.column().values).subspan(set.origin, periods);
  return {{"method", forecaster.column().method_name()},
          {"truth", std::vector<double>(truth.begin(), truth.end())},
          {"samples", Value::list(std::move(samples))}};
}

int score_forecast(const ForecastSet& set, ColumnForecaster& forecaster, int periods,
                   const Deadline& deadline, Value& scores) {
  const int leads = std::min(set.leads, periods - 1);
  std::vector<LeadErrors> by_lead(leads);
  std::vector<double> course;
  std::vector<double> nearest(periods, std::nan(""));
  std::vector<double> furthest = nearest;
  // As far as the data allow, every lead is scored on the same forecasts, made from unseen data
  // alone.
  const int first_scored = std::min(forecaster.method().memory(), periods / 8);
  const int end_scored = periods - std::min(leads, periods / 8);
  int now = 0;
  for (; now < periods && !deadline.reached(); ++now) {
    const double present = forecaster.truth(now);
    if (std::isnan(present)) continue;
    course.resize(std::min(leads + 1, periods - now));
    forecaster.forecast(now, course);
    const std::span<const double> unclipped = forecaster.unclipped();
    const bool is_scored = now >= first_scored && now < end_scored;
    for (int lead = 1; is_scored && lead < std::ssize(course); ++lead) {
      const double truth = forecaster.truth(now + lead);
      if (!std::isnan(truth)) by_lead[lead - 1].add(truth, course[lead], unclipped[lead], present);
    }
    if (course.size() > 1) nearest[now + 1] = course[1];
    if (std::ssize(course) > leads) furthest[now + leads] = course[leads];
  }
  while (!by_lead.empty() && by_lead.back().count == 0) by_lead.pop_back();
  add_scores(set, by_lead, scores);
  if (!forecaster.method().baseline().empty()) {
    scores.set("baseline_rmse",
               {{"history", baseline_rmse(forecaster, 0, set.origin)},
                {"unseen", baseline_rmse(forecaster, set.origin, set.origin + periods)}});
  }
  scores.set("at_first_lead", std::move(nearest));
  scores.set("at_last_lead", std::move(furthest));
  return now;
}

}  // namespace netwatt
