#include "forecast/outside_forecast.hpp"

#include <algorithm>

#include "base/statistics.hpp"

namespace netwatt {

OutsideForecast::OutsideForecast(const ForecastSet& set, const ForecastColumn& column,
                                 const Profiles& profiles)
    : set_(set), column_(column), profiles_(profiles) {
  const auto add_source = [&](std::span<const double> values, double hours) {
    sources_.push_back(
        {values, hours, RecentErrors(set.step_hours()), std::vector<FadingMean>(set.phases.count)});
  };
  using Kind = ForecastSettings::Companion::Kind;
  for (std::size_t k = 0; k < column.companions.size(); ++k) {
    const ForecastSettings::Companion& companion = column.settings.companions[k];
    if (companion.kind == Kind::forecast) add_source(column.companions[k], companion.hours);
    if (companion.kind != Kind::quantile) continue;
    quantiles_.push_back({normal_quantile(companion.level), column.companions[k]});
  }
  std::ranges::sort(quantiles_, {}, &Quantile::z);
  if (quantiles_.empty() || !sources_.empty()) return;
  for (int t = 0; t < set.time.size(); ++t) medians_.push_back(quantile(t, 0));
  add_source(medians_, unlimited);
}

void OutsideForecast::learn(int period) {
  for (Source& source : sources_) {
    for (int t = static_cast<int>(source.after.size()); t <= period; ++t) learn(source, t);
  }
}

// The gain is that of least squares through the origin. One near 1 may be a few days' luck, and is
// believed only slowly. One far from 1 is another unit, such as irradiance.
void OutsideForecast::learn(Source& source, int period) const {
  constexpr double kept_per_day = 0.97;
  constexpr double days_of_doubt = 5;
  const double given = source.values[period];
  const double value = column_.values[period];
  Learnt learnt = period > 0 ? source.after.back() : Learnt();
  FadingMean& bias = source.bias[set_.phases.of_period[period]];
  const double error = value - learnt.gain * given;
  const Profiles::View* view = profiles_.view(period - 1, period);
  const double mean_scale = profiles_.after(period).mean_scale;
  learnt.errors = std::isnan(error) || view == nullptr || !learnt.has_gain
                      ? source.recent.add(0, 0, mean_scale)
                      : source.recent.add(error, view->scale, mean_scale);
  if (!std::isnan(error)) {
    const double kept = 1 - (1 - kept_per_day) / set_.phases.count;
    source.products.add(value * given, kept);
    source.squares.add(given * given, kept);
    const double days = source.squares.weight / set_.phases.count;
    if (days > 0.9 && source.squares.mean > 0) {
      const double gain = source.products.mean / source.squares.mean;
      const bool is_near = gain > 0.2 && gain < 5;
      learnt.gain = is_near ? std::lerp(1.0, gain, days / (days + days_of_doubt)) : gain;
      learnt.has_gain = true;
      bias.add(value - learnt.gain * given, kept_per_day);
    }
  }
  learnt.bias = static_cast<float>(bias.mean);
  source.after.push_back(learnt);
}

std::optional<OutsideForecast::Reading> OutsideForecast::read(int origin, int period) const {
  for (const Source& source : sources_) {
    const double given = source.values[period];
    const double lead = set_.time.hours_between(std::max(origin, 0), period);
    if (std::isnan(given) || lead > source.hours) continue;
    if (origin < 0) return Reading{given, 0, {}, false};
    const int alike = Cycles::latest(set_.cycles.same_phase, period, origin);
    const Learnt& learnt = source.after[origin];
    return Reading{learnt.gain * given, alike < 0 ? 0 : source.after[alike].bias, learnt.errors,
                   learnt.has_gain};
  }
  return std::nullopt;
}

bool OutsideForecast::has_quantiles(int period) const {
  const auto is_given = [&](const Quantile& each) { return !std::isnan(each.values[period]); };
  return !quantiles_.empty() && std::ranges::all_of(quantiles_, is_given);
}

double OutsideForecast::quantile(int period, double z) const {
  std::size_t upper = 1;
  while (upper + 1 < quantiles_.size() && quantiles_[upper].z < z) ++upper;
  const Quantile& low = quantiles_[upper - 1];
  const Quantile& high = quantiles_[upper];
  return std::lerp(low.values[period], high.values[period], (z - low.z) / (high.z - low.z));
}

double OutsideForecast::deviation(int origin, int period, double z) const {
  const double gain = origin < 0 ? 1 : sources_.back().after[origin].gain;
  return gain * (quantile(period, z) - quantile(period, 0));
}

}  // namespace netwatt
