#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "forecast/error_model.hpp"
#include "forecast/method.hpp"

namespace netwatt {

/// Forecasts one column through one run, fitting when that is due. Periods are the system's.
class ColumnForecaster {
 public:
  enum class Scenarios { none, if_possible, needed };

  /// `draws` is the run's stream.
  ColumnForecaster(const ForecastSet& set, const ForecastColumn& column, Draws draws,
                   Scenarios scenarios);

  /// Makes the fit that holds in period `now`, unless that is the last one.
  void fit_for(int now);
  /// Fills `course` from period `now` on, from what has been measured or published by then.
  void forecast(int now, std::span<double> course);
  /// The next scenario about the last forecast, over the same periods.
  void draw(std::span<double> course);

  const ForecastColumn& column() const { return column_; }
  /// NaN if that period has not been measured.
  double truth(int period) const { return column_.values[set_.origin + period]; }
  /// The last forecast before it was clipped, likewise from `now` on.
  std::span<const double> unclipped() const { return std::span(course_).subspan(now_ - first_); }
  /// Whether the last forecast had nothing to go by for some of its periods.
  bool is_guessing() const {
    return method_->is_guessing(known_, first_ + static_cast<int>(course_.size()));
  }
  const ForecastMethod& method() const { return *method_; }
  /// Its entry in a document of fitted forecasts.
  Value save() const;

  /// Each is said once.
  std::vector<std::string> warnings;

 private:
  int fit_due() const;
  void fit(int end);
  void find_steady_phases(std::span<const double> past);
  [[noreturn]] void refuse_history(const std::string& lack, int end) const;
  double expected(int period) const;
  int last_visible() const;
  std::string name_of(int period) const;
  void find_last_known();
  void check_companions();
  void warn(const std::string& message);
  History past() const { return {set_.time, std::span(column_.values).first(known_ + 1)}; }

  const ForecastSet& set_;
  const ForecastColumn& column_;
  Draws stream_;
  Scenarios scenarios_;
  std::unique_ptr<ForecastMethod> method_;
  ErrorModel error_model_;
  std::vector<bool> is_steady_;  // By phase: the column has always had one value then.
  std::optional<int> fitted_until_;
  bool is_fitted_ = false;
  bool companions_doubted_ = false;

  // The last forecast, with periods counted in `ForecastSet::time`.
  int now_ = 0;
  int known_ = 0;  // The last period that is measured or published; -1 if there is none.
  int first_ = 0;  // The earlier of `now_` and the period after that.
  std::vector<double> course_;  // From `first_` on.
  std::vector<double> errors_;  // After `known_`.
  int drawn_ = 0;
};

}  // namespace netwatt
