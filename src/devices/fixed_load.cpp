#include <cmath>
#include <numbers>

#include "base/statistics.hpp"
#include "devices/built_in.hpp"
#include "devices/common.hpp"

namespace netwatt {
namespace {

class FixedLoad final : public Device {
 public:
  void declare(Parameters& p) override {
    p.series(power_, {"power", unit::power, "Demand, or its mean.", rule::any, Need::required});
    p.series(power_sd_,
             {"power_sd", unit::power, "Standard deviation of the demand.", rule::not_negative});
    p.number(service_level_,
             {"service_level",
              unit::none,
              "Probability with which the plan must cover the demand.",
              {.low = 0, .high = 1, .exclusive_low = true, .exclusive_high = true}});
    p.choice(distribution_, {"distribution", unit::none, "Distribution of the demand."},
             {"normal", "lognormal", "uniform"});
  }

  void prepare(Setup& setup) override {
    refuse_without(setup, "power_sd", "service_level");
    refuse_without(setup, "service_level", "power_sd");
    refuse_without(setup, "distribution", "service_level");
    if (!service_level_) return;
    if (distribution_ == Distribution::lognormal) built_in(setup).clip_forecasts_at_zero(power_);
    if (distribution_ == Distribution::lognormal && setup.range(power_).low < 0) {
      setup.refuse("power", "is negative, which a lognormal demand cannot be",
                   "Use distribution: normal.");
    }
    deviations_ = distribution_ == Distribution::uniform
                      ? std::numbers::sqrt3 * (2 * *service_level_ - 1)
                      : normal_quantile(*service_level_);
  }

  void write(Window& w) const override {
    for (int t = w.first(); t < w.end(); ++t) w.power(0, t, passive_power(w.inputs(), t));
  }

  double passive_power(const Inputs& inputs, int t) const override {
    const double mean = inputs(power_)[t];
    if (!service_level_) return mean;
    const double sd = inputs(power_sd_)[t];
    if (distribution_ != Distribution::lognormal) return mean + deviations_ * sd;
    if (mean <= 0) return 0;
    // The logarithm has variance σ² = ln(1 + sd² / mean²) and mean ln(mean) − σ² / 2.
    const double variance = std::log1p(sd * sd / (mean * mean));
    return mean * std::exp(deviations_ * std::sqrt(variance) - variance / 2);
  }

 private:
  enum class Distribution { normal, lognormal, uniform };

  Series power_;
  Series power_sd_;
  std::optional<double> service_level_;
  Distribution distribution_ = Distribution::normal;
  double deviations_ = 0;  // From the mean to the quantile.
};

}  // namespace

DeviceType fixed_load_type() {
  return DeviceType::of<FixedLoad>("fixed_load", DeviceRole::load,
                                   "Demand that must be met as it comes.");
}

}  // namespace netwatt
