#pragma once

#include <optional>
#include <span>
#include <vector>

#include "forecast/profiles.hpp"

namespace netwatt {

/// A column's forecast from elsewhere, such as a weather service, with what has been learnt of its
/// errors: its gain, its bias at each time of day, and how far off it has been lately.
class OutsideForecast {
 public:
  struct Reading {
    double value;  ///< Times the gain.
    double bias;
    RecentErrors::Levels errors;
    bool has_gain;  ///< Before that is learnt, its errors may be those of another unit.
  };

  /// `profiles` are the column's own, and must have learnt whatever this is to learn.
  OutsideForecast(const ForecastSet& set, const ForecastColumn& column, const Profiles& profiles);

  bool empty() const { return sources_.empty(); }
  void learn(int period);
  /// The freshest forecast for `period` that exists in period `origin`, if any.
  std::optional<Reading> read(int origin, int period) const;

  bool has_quantiles(int period) const;
  /// The quantile at the standard normal score `z` less the median, for a period that has them.
  /// Between the given levels, and beyond them, it is linear in `z`.
  double deviation(int origin, int period, double z) const;

 private:
  struct Learnt {
    double gain = 1;
    bool has_gain = false;
    float bias = 0;  // At that period's time of day.
    RecentErrors::Levels errors{};
  };
  struct Source {
    std::span<const double> values;
    double hours;
    RecentErrors recent;
    std::vector<FadingMean> bias;  // By phase.
    FadingMean products{};
    FadingMean squares{};
    std::vector<Learnt> after{};  // By period.
  };
  struct Quantile {
    double z;
    std::span<const double> values;
  };

  void learn(Source& source, int period) const;
  double quantile(int period, double z) const;

  const ForecastSet& set_;
  const ForecastColumn& column_;
  const Profiles& profiles_;
  std::vector<Source> sources_;  // The freshest first.
  std::vector<Quantile> quantiles_;
  std::vector<double> medians_;
};

}  // namespace netwatt
