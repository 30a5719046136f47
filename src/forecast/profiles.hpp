#pragma once

#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "forecast/forecast_set.hpp"

namespace netwatt {

/// An exponentially weighted mean, whose weights sum to one from the first value on.
struct FadingMean {
  /// `kept` is the share of its weight that each earlier value keeps.
  void add(double value, double kept) {
    weight = kept * weight + 1;
    mean += (value - mean) / weight;
  }

  double mean = 0;
  double weight = 0;
};

/// How far a series has lately been from what was expected, in units of its usual error s:
///
///     EW(error × s) / (EW(s²) + 0.05 s̄²)
///
/// for exponential weights EW of several half-lives. Periods in which little can go wrong, such as
/// the night for solar power, count for little. s̄ is the mean of s over the day.
class RecentErrors {
 public:
  static constexpr std::size_t count = 4;
  using Levels = std::array<float, count>;

  explicit RecentErrors(double step_hours);
  Levels add(double error, double scale, double mean_scale);

 private:
  std::array<double, count> kept_{};
  std::array<double, count> products_{};
  std::array<double, count> squares_{};
};

/// What a column usually does at each time of day, by exponential smoothing of the earlier days
/// (Hyndman and Athanasopoulos, "Forecasting: Principles and Practice"). It keeps what it knew
/// after each period, so that a forecast can be made again from any moment of the past.
class Profiles {
 public:
  /// What was known of one time of day, just after a period at that time.
  struct View {
    static constexpr std::size_t count = 6;

    double usual = std::nan("");  ///< The mean of the last weeks.
    float scale = 0;              ///< The root mean square of the differences from it.
    float highest = 0;            ///< Of the last weeks.
    /// Other guesses, less `usual`: the last day, the last few, the last months, the mean with the
    /// neighbouring times, the mean of the whole day, and `highest`.
    std::array<float, count> others{};
  };
  /// What was known of the whole column after a period.
  struct Moment {
    RecentErrors::Levels errors{};
    float mean_scale = 0;
    float of_kind = 0;  ///< The mean difference from `usual` at this time on days of this kind.
    float lowest = 0;   ///< Of all values and 0.
    float highest = 0;
  };

  Profiles(const ForecastSet& set, std::span<const double> values);

  /// Takes in the values up to and in `period`.
  void learn(int period);
  /// For `period`, as known in period `origin`. Null if that time of day has not been measured.
  const View* view(int origin, int period) const;
  double difference_of_kind(int origin, int period) const;
  const Moment& after(int period) const { return moments_[period]; }

 private:
  struct Phase {
    FadingMean usual, days, months, squares;
    std::array<FadingMean, Cycles::kinds_of_day> of_kind;
    double last = 0;
    double highest = 0;
    double scale = 0;
  };

  void take(int period, double value, double error);
  View view_of(int phase) const;

  const ForecastSet& set_;
  std::span<const double> values_;
  std::vector<Phase> phases_;
  RecentErrors recent_;
  FadingMean error_size_;
  FadingMean usual_size_;
  double usual_sum_ = 0;  // Over the phases that have been measured.
  double scale_sum_ = 0;
  int phases_measured_ = 0;
  std::vector<View> views_;
  std::vector<Moment> moments_;
};

}  // namespace netwatt
