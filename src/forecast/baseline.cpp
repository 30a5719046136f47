// A seasonal baseline with an autoregressive residual, as in Moehle, Busseti, Boyd and Wytock,
// "Dynamic Energy Management". The baseline is a harmonic regression (a Fourier series) on the
// local clock t, with seasons of length P and outside regressors u:
//
//     b(t) = c + Σ_P Σ_k [α cos(2π k t / P) + β sin(2π k t / P)] + Σ_j γ_j (u_j(t) − mean of u_j)
//
// Its coefficients are those of least squares over the past. The method `baseline` forecasts b. The
// method `baseline_ar` adds an `Autoregression` of the residual, r(t) = x(t) − b(t).

#include <fmt/format.h>

#include <complex>
#include <numbers>
#include <numeric>

#include "base/limits.hpp"
#include "base/stored.hpp"
#include "forecast/autoregression.hpp"
#include "forecast/least_squares.hpp"
#include "forecast/method.hpp"

namespace netwatt {
namespace {

class Baseline final : public ForecastMethod {
 public:
  using ForecastMethod::ForecastMethod;

  std::string lack(const History& past) const override {
    const auto measured = std::count_if(past.values.begin(), past.values.end(),
                                        [](double value) { return !std::isnan(value); });
    const std::size_t waves = column_.settings.season_hours.size() * column_.settings.harmonics;
    const auto needed = std::max(static_cast<int>(2 * waves + 2 + column_.companions.size()),
                                 uses_lags() ? 4 * lags() : 0);
    return measured < needed ? fmt::format("{} periods of data, and has {}", needed, measured) : "";
  }

  void fit(const History& past, int leads) override {
    const auto values = past.values;
    const int first = first_measured(values);
    const int end = static_cast<int>(values.size());
    choose_seasons(past.time.hours_between(first, end));
    centre_regressors(first, end);
    fit_baseline(values, first);
    tabulate();
    if (!uses_lags()) return;
    std::vector<double> residuals(end - first);
    for (int t = first; t < end; ++t) residuals[t - first] = residual(values, t);
    // Each lead costs a sample. Beyond the last that is fitted, the baseline stands alone.
    regression_ = Autoregression::fit(residuals, lags(), std::min(leads, (end - first) / 4));
  }

  void predict(const History& past, std::span<double> future) override {
    const int now = static_cast<int>(past.values.size()) - 1;
    std::copy_n(baseline_.begin() + now + 1, future.size(), future.begin());
    const auto near = future.first(std::min<std::size_t>(future.size(), regression_.leads));
    const double* weights = regression_.weights.data();
    for (int lag = 0; lag < regression_.lags && lag <= now; ++lag, weights += regression_.leads) {
      add_multiple(near, residual(past.values, now - lag), weights);
    }
  }

  std::span<const double> baseline() const override { return baseline_; }
  int memory() const override { return uses_lags() ? lags() - 1 : 0; }

  void save(Value& entry) const override {
    entry.set("season_hours", seasons_);
    entry.set("regressor_means", means_);
    entry.set("coefficients", coefficients_);
    if (!uses_lags()) return;
    entry.set("lags", regression_.lags);
    entry.set("leads", regression_.leads);
    entry.set("lag_weights", regression_.weights);
  }

  void restore(const Value& entry) override {
    seasons_ = stored_numbers(entry, "season_hours");
    if (std::any_of(seasons_.begin(), seasons_.end(), [](double hours) { return hours <= 0; })) {
      refuse_damaged(entry, "season_hours");
    }
    means_ = stored_numbers(entry, "regressor_means", column_.companions.size());
    coefficients_ = stored_numbers(entry, "coefficients", terms());
    tabulate();
    if (!uses_lags()) return;
    const int leads = stored_count(entry, "leads", limits::periods);
    const int count = stored_count(entry, "lags", limits::periods);
    regression_ = {count, leads,
                   stored_numbers(entry, "lag_weights", static_cast<std::size_t>(count) * leads)};
  }

 private:
  bool uses_lags() const {
    return column_.settings.method == ForecastSettings::Method::baseline_ar;
  }
  int lags() const {
    constexpr double most_by_default = 288;
    const double day = std::round(24 / set_.time.hours(set_.origin));
    return column_.settings.lags > 0 ? column_.settings.lags
                                     : static_cast<int>(std::clamp(day, 1.0, most_by_default));
  }
  std::size_t terms() const {
    return 1 + 2 * seasons_.size() * column_.settings.harmonics + means_.size();
  }
  double residual(std::span<const double> values, int t) const {
    return std::isnan(values[t]) ? 0 : values[t] - baseline_[t];
  }

  // Waves fitted on a part of their cycle run wild in the rest of it.
  void choose_seasons(double hours_of_data) {
    seasons_.clear();
    for (const double hours : column_.settings.season_hours) {
      if (hours_of_data >= 0.95 * hours) {
        seasons_.push_back(hours);
      } else {
        doubts.push_back(fmt::format(
            "the season of {:.4g} days is left out, as the data before it cover only {:.4g}",
            hours / 24, hours_of_data / 24));
      }
    }
  }

  void centre_regressors(int first, int end) {
    means_.clear();
    for (const std::vector<double>& regressor : column_.companions) {
      double sum = 0;
      int count = 0;
      for (int t = first; t < end; ++t) {
        if (std::isnan(regressor[t])) continue;
        sum += regressor[t];
        ++count;
      }
      if (count == 0) {
        const Value& reference = column_.settings.companions[means_.size()].reference;
        throw InputError(
            reference.place(),
            fmt::format("the regressor {} has no value in the time on which {} is fitted",
                        reference.text(), column_.name),
            "Add its history, or remove it.");
      }
      means_.push_back(sum / count);
    }
  }

  // 1; the cosine and sine of each harmonic, by the local clock; each regressor less its mean,
  // which also stands in for a gap.
  void write_terms(int t, std::span<double> row) const {
    const auto hours = static_cast<double>(set_.time.zone().clock(set_.time.start(t))) / 3600;
    auto next = row.begin();
    *next++ = 1;
    for (const double season : seasons_) {
      const double cycles = hours / season;
      const auto turn = std::polar(1.0, 2 * std::numbers::pi * (cycles - std::floor(cycles)));
      std::complex<double> wave = turn;
      for (int k = 0; k < column_.settings.harmonics; ++k, wave *= turn) {
        *next++ = wave.real();
        *next++ = wave.imag();
      }
    }
    for (std::size_t k = 0; k < means_.size(); ++k) {
      const double value = column_.companions[k][t];
      *next++ = std::isnan(value) ? 0 : value - means_[k];
    }
  }

  void fit_baseline(std::span<const double> values, int first) {
    std::vector<double> row(terms());
    std::vector<double> gram(terms() * terms());
    std::vector<double> right(terms());
    for (int t = first; t < std::ssize(values); ++t) {
      if (std::isnan(values[t])) continue;
      write_terms(t, row);
      add_outer_product(gram, row);
      add_multiple(right, values[t], row.data());
    }
    coefficients_ = solve_normal_equations(gram, static_cast<int>(terms()), right);
  }

  void tabulate() {
    std::vector<double> row(terms());
    baseline_.resize(set_.time.size());
    for (int t = 0; t < set_.time.size(); ++t) {
      write_terms(t, row);
      baseline_[t] = std::inner_product(row.begin(), row.end(), coefficients_.begin(), 0.0);
    }
  }

  std::vector<double> seasons_;
  std::vector<double> means_;
  std::vector<double> coefficients_;
  std::vector<double> baseline_;
  Autoregression regression_;
};

}  // namespace

std::unique_ptr<ForecastMethod> make_baseline(const ForecastSet& set,
                                              const ForecastColumn& column) {
  return std::make_unique<Baseline>(set, column);
}

}  // namespace netwatt
