#include "model/tariff.hpp"

#include <algorithm>

#include "base/calendar.hpp"
#include "base/parameter_reader.hpp"
#include "base/text.hpp"

namespace netwatt {
namespace {

struct Rate {
  Seconds from;
  double value;
};
using DayRates = std::vector<Rate>;

DayRates read_rates(const Value& day, const std::string& subject) {
  const char* remedy = R"(Write it as {"00:00": 0.1, "06:00": 0.2}.)";
  if (!day.is_map() || day.size() == 0) {
    throw InputError(day.place(), subject + " must map clock times to numbers", remedy);
  }
  DayRates rates;
  for (const Entry& entry : day.entries()) {
    const auto from = parse_clock_time(entry.key);
    if (!from || *from >= seconds_per_day) {
      throw InputError(entry.value.place(),
                       subject + ": " + quote(entry.key) + " is no time from 00:00 to 23:59",
                       remedy);
    }
    if (std::any_of(rates.begin(), rates.end(), [&](Rate rate) { return rate.from == *from; })) {
      throw InputError(entry.value.place(), subject + ": " + quote(entry.key) + " is given twice",
                       "Remove one of them.");
    }
    rates.push_back({*from, read_number(entry.value, rule::signed_limit, subject)});
  }
  std::sort(rates.begin(), rates.end(), [](Rate a, Rate b) { return a.from < b.from; });
  return rates;
}

class Tariff {
 public:
  Tariff(const Value& tariff, const Timeline& time, const std::string& subject) : time_(time) {
    Value daily;
    Value weekend;
    read_parameters(tariff, subject, [&](Parameters& p) {
      p.value(daily, {"daily", unit::none, "The value from each clock time on.", rule::any,
                      Need::required});
      p.value(weekend, {"weekend", unit::none, "The same for Saturdays and Sundays."});
    });
    weekday_ = read_rates(daily, subject + ".daily");
    weekend_ = weekend.is_null() ? weekday_ : read_rates(weekend, subject + ".weekend");
    if (!weekend.is_null() && !time.dated()) {
      throw InputError(weekend.place(), subject + " has a weekend, but the model has no dates",
                       "Add time.start.");
    }
  }

  double mean_over(int period) const {
    const Seconds end = time_.end(period);
    const auto length = static_cast<double>(end - time_.start(period));
    const double first = rate_at(time_.start(period)).value;
    double difference = 0;  // From `first`, so that a period at one rate has exactly that rate.
    for (Seconds moment = time_.start(period); moment < end;) {
      const Rate rate = rate_at(moment);
      const Seconds until = std::min(end, rate.from);
      if (rate.value != first) {
        difference += (rate.value - first) * static_cast<double>(until - moment) / length;
      }
      moment = until;
    }
    return first + difference;
  }

 private:
  const DayRates& rates_on(Seconds reading) const {
    return weekday_of(reading) >= 5 ? weekend_ : weekday_;
  }

  // The value at a moment, and a later moment up to which it is sure to hold.
  Rate rate_at(Seconds moment) const {
    const Zone& zone = time_.zone();
    const Seconds clock = zone.clock(moment);
    const Seconds now = time_of_day(clock);
    const DayRates& rates = rates_on(clock);
    const auto next = std::upper_bound(rates.begin(), rates.end(), now,
                                       [](Seconds at, Rate rate) { return at < rate.from; });
    Seconds ahead = (next == rates.end() ? seconds_per_day : next->from) - now;
    const bool clock_jumps = zone.clock(moment + ahead) - clock != ahead;
    if (clock_jumps) ahead = std::min(ahead, 900 - now % 900);  // It does so on a quarter hour.
    return {moment + ahead, next == rates.begin() ? rates_on(clock - seconds_per_day).back().value
                                                  : std::prev(next)->value};
  }

  const Timeline& time_;
  DayRates weekday_;
  DayRates weekend_;
};

}  // namespace

std::vector<double> tariff_values(const Value& tariff, const Timeline& time,
                                  const std::string& subject) {
  const Tariff rates(tariff, time, subject);
  std::vector<double> values(time.size());
  for (int t = 0; t < time.size(); ++t) values[t] = rates.mean_over(t);
  return values;
}

}  // namespace netwatt
