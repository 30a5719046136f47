#pragma once

#include <optional>
#include <string>
#include <vector>

#include "netwatt/parameters.hpp"
#include "netwatt/time.hpp"

namespace netwatt {

/// One entry of the `forecasts` section.
struct ForecastSettings {
  enum class Method {
    perfect,
    persistence,
    daily_mean,
    baseline,
    baseline_ar,
    markov,
    random_walk_error,
    file,
    automatic,
  };
  /// A column that the method reads beside the one that it forecasts.
  struct Companion {
    enum class Kind { forecast, regressor, quantile };

    Value reference;
    Kind kind = Kind::forecast;
    double hours = unlimited;  ///< Of a forecast: how long before its period a value is known.
    double level = 0;          ///< Of a quantile.
  };

  /// Refuses the keys that the method has no use for.
  static ForecastSettings read(const Value& entry, const std::string& owner);
  void declare(Parameters& parameters);

  const char* method_name() const;
  /// Whether the forecast is made from the true future.
  bool sees_truth() const {
    return method == Method::perfect || method == Method::random_walk_error;
  }
  /// All that a fitted model depends on, as it is stored with that.
  Value fitted_for() const;

  Method method = Method::automatic;
  double low = -unlimited;
  double high = unlimited;
  double refit_hours = unlimited;
  int days = 7;
  std::vector<double> season_hours = {24};
  int harmonics = 4;
  int lags = 0;  ///< 0 stands for a day.
  int states = 5;
  double sd = 0;
  std::vector<Companion> companions;  ///< Among forecasts, the freshest first.
  /// The time of day from which the column is known to the end of tomorrow.
  std::optional<Seconds> published;
  Place place;

 private:
  void read_seasons(const std::string& owner);
  void read_companions(const std::string& owner);
  void read_quantiles(const std::string& owner);
  void read_published(const std::string& owner);

  Value seasons_;
  Value regressors_;
  Value column_;
  Value quantiles_;
  Value published_;
};

}  // namespace netwatt
