// The charts of a long run that can be read without zooming.

#include <algorithm>
#include <array>
#include <cmath>

#include "base/calendar.hpp"
#include "report/long_run.hpp"

namespace netwatt::report {
namespace {

Timeline coarser_time(const Timeline& time, const std::vector<int>& firsts) {
  std::vector<Seconds> edges;
  edges.reserve(firsts.size());
  for (const int period : firsts) edges.push_back(time.start(period));
  return {std::move(edges), time.zone(), time.dated()};
}

ChartSet monthly_bill(const Survey& survey) {
  constexpr std::size_t most_parts = 9;
  const Result& result = survey.result;
  if (result.statement.months.size() < 2) return {};
  const bool earns = result.cost < 0;
  Chart chart{earns ? "Revenue by month" : "Cost by month",
              "",
              result.units.currency,
              "stack",
              earns ? "Revenues are above the line, costs below."
                    : "Costs are above the line, revenues below.",
              bill_parts(survey, most_parts)};
  for (Trace& trace : chart.traces) {
    for (double& amount : trace.values) amount = earns ? -amount : amount;
  }
  return {coarser_time(result.time, first_periods_of_months(result.time)), {std::move(chart)}};
}

// Picks days by the power that the site buys; without a meter, by its demand.
class DayPicker {
 public:
  DayPicker(const Survey& survey, const std::vector<int>& firsts)
      : time_(survey.result.time), firsts_(firsts), draw_(time_.size()), paid_(time_.size()) {
    const std::vector<int> meters = meters_of(survey);
    for (const int meter : meters) {
      const auto power = survey.devices[meter].power.front();
      add_to(draw_, power, -1);
      const Values* price = survey.result.price.find(survey.result.devices[meter].nets.front());
      for (int t = 0; price != nullptr && t < time_.size(); ++t) paid_[t] -= (*price)[t] * power[t];
    }
    for (int d = 0; meters.empty() && d < std::ssize(survey.devices); ++d) {
      const Survey::Device& device = survey.devices[d];
      const bool is_load = device.nets.size() == 1 && device.given == 0;
      if (is_load && survey.carrier_of[device.nets[0]] == 0) add_to(draw_, device.power.front());
    }
  }

  /// The whole day whose hours lie nearest to the mean day's.
  int typical() const {
    std::vector<std::pair<int, std::array<double, 24>>> profiles;
    std::array<double, 24> mean{};
    for (int day = 0; day + 1 < std::ssize(firsts_); ++day) {
      if (time_.hours_between(firsts_[day], firsts_[day + 1]) != 24) continue;
      auto& hours = profiles.emplace_back(day, std::array<double, 24>{}).second;
      for (int t = firsts_[day]; t < firsts_[day + 1]; ++t) {
        const Seconds hour = (time_.start(t) - time_.start(firsts_[day])) / seconds_per_hour;
        hours.at(hour) += draw_[t] * time_.hours(t);
        mean.at(hour) += draw_[t] * time_.hours(t);
      }
    }
    const auto distance = [&](const auto& profile) {
      double squares = 0;
      for (std::size_t hour = 0; hour < mean.size(); ++hour) {
        squares +=
            std::pow(profile.second[hour] - mean[hour] / static_cast<double>(profiles.size()), 2);
      }
      return squares;
    };
    return profiles.empty() ? 0 : std::ranges::min_element(profiles, {}, distance)->first;
  }

  /// Of the days that reach the highest power, the one with the most energy.
  int highest() const {
    const double peak = std::ranges::max(draw_);
    return day_with_most([&](int first, int end) {
      const double own = *std::max_element(draw_.begin() + first, draw_.begin() + end);
      return std::pair(own >= peak - 1e-6 * std::abs(peak), over(draw_, first, end));
    });
  }

  /// The whole day on which the meters earn least.
  int poorest() const {
    return day_with_most([&](int first, int end) {
      return std::pair(time_.hours_between(first, end) >= 23, over(paid_, first, end));
    });
  }

 private:
  double over(const Values& rate, int first, int end) const {
    double sum = 0;
    for (int t = first; t < end; ++t) sum += rate[t] * time_.hours(t);
    return sum;
  }

  template <class Measure>
  int day_with_most(const Measure& measure) const {
    int best = 0;
    for (int day = 1; day + 1 < std::ssize(firsts_); ++day) {
      if (measure(firsts_[day], firsts_[day + 1]) > measure(firsts_[best], firsts_[best + 1]))
        best = day;
    }
    return best;
  }

  const Timeline& time_;
  const std::vector<int>& firsts_;
  Values draw_;
  Values paid_;  // At the price of each meter's net.
};

ChartSet one_day(const Timeline& time, std::vector<Chart> charts, int first, int end,
                 const std::string& title, const std::string& note) {
  for (Chart& chart : charts) {
    chart.title =
        title + ", " + day_in_words(time, first) + (charts.size() > 1 ? ": " + chart.tab : "");
    chart.note = &chart == &charts.front() ? note : "";
    for (Trace& trace : chart.traces) {
      trace.values = Values(trace.values.begin() + first, trace.values.begin() + end);
    }
  }
  return {time.slice(first, end), std::move(charts)};
}

// A trace's value is its net energy, and its range runs from what it takes to what it gives.
ChartSet day_by_day(const Result& result, std::vector<Chart> charts,
                    const std::vector<int>& firsts) {
  const std::size_t days = firsts.size() - 1;
  for (Chart& chart : charts) {
    chart.title = "Energy by day" + (charts.size() > 1 ? ": " + chart.tab : "");
    chart.unit = result.units.spell("{energy}");
    chart.note = "Drag across days to see their periods in the charts below.";
    for (Trace& trace : chart.traces) {
      trace.range = {Values(days), Values(days)};
      for (std::size_t day = 0; day < days; ++day) {
        for (int t = firsts[day]; t < firsts[day + 1]; ++t) {
          const double energy = trace.values[t] * result.time.hours(t);
          (energy < 0 ? trace.range.low : trace.range.high)[day] += energy;
        }
      }
      trace.values = trace.range.low;
      add_to(trace.values, trace.range.high);
    }
  }
  return {coarser_time(result.time, firsts), std::move(charts)};
}

}  // namespace

LongRunCharts long_run_charts(const Survey& survey) {
  constexpr int least_periods_a_day = 4;
  constexpr int most_days_in_detail = 32;
  const Result& result = survey.result;
  LongRunCharts all{.months = monthly_bill(survey)};
  const std::vector<int> firsts = first_periods_of_days(result.time);
  const int days = static_cast<int>(firsts.size()) - 1;
  if (result.time.size() < least_periods_a_day * (days - 1)) return all;

  std::vector<Chart> balances;
  for (const int carrier : charted_carriers(survey))
    balances.push_back(carrier_chart(survey, carrier));
  const DayPicker picker(survey, firsts);
  const bool has_meter = !meters_of(survey).empty();
  const bool trades = has_meter && !has_loads(survey);
  const int worst = trades ? picker.poorest() : picker.highest();
  const int typical = picker.typical();
  const std::string measure = has_meter ? "power at the meter" : "demand";
  all.days.push_back(
      one_day(result.time, balances, firsts[typical], firsts[typical + 1], "A typical day",
              "Its " + measure +
                  " is nearest to the mean of all days. Supply is above the line, demand below."));
  all.days.push_back(one_day(result.time, balances, firsts[worst], firsts[worst + 1],
                             "The worst day",
                             trades      ? "On it, the energy traded earns least."
                             : has_meter ? "On it, the power bought is highest."
                                         : "On it, the demand is highest."));
  if (days <= most_days_in_detail) return all;
  all.daily = day_by_day(result, std::move(balances), firsts);
  const int first = std::clamp(worst - 3, 0, days - 7);
  all.opening = {firsts[first], firsts[first + 7]};
  return all;
}

}  // namespace netwatt::report
