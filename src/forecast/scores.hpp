#pragma once

#include "base/deadline.hpp"
#include "forecast/column_forecaster.hpp"

namespace netwatt {

/// The column's method, its true values in the first `periods`, and a few of its forecasts over
/// `length` periods with up to `scenarios` scenarios each: {method, truth, samples}.
Value illustrate_forecast(const ForecastSet& set, ColumnForecaster& forecaster, int periods,
                          int length, int scenarios);

/// Forecasts from each of the first `periods` and adds to `scores` how that went, by lead time and
/// beside persistence. Returns the periods that were done by the deadline.
int score_forecast(const ForecastSet& set, ColumnForecaster& forecaster, int periods,
                   const Deadline& deadline, Value& scores);

}  // namespace netwatt
