#include "report/long_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/calendar.hpp"
#include "base/long_run.hpp"

namespace netwatt::report {
namespace {

template <class Label>
std::vector<int> first_periods_by(const Timeline& time, const Label& label_of) {
  std::vector<int> firsts;
  Seconds latest = 0;
  for (int t = 0; t < time.size(); ++t) {
    const Seconds label = label_of(time.zone().clock(time.start(t)));
    if (t > 0 && label <= latest) continue;
    firsts.push_back(t);
    latest = label;
  }
  firsts.push_back(time.size());
  return firsts;
}

}  // namespace

bool is_long_run(const Survey& survey) {
  return survey.has_schedule && is_long(survey.result.time);
}

std::vector<int> meters_of(const Survey& survey) {
  std::vector<int> all;
  std::vector<int> main;
  for (int d = 0; d < std::ssize(survey.devices); ++d) {
    if (survey.result.devices[d].type != "grid_tie") continue;
    all.push_back(d);
    if (survey.carrier_of[survey.devices[d].nets.front()] == 0) main.push_back(d);
  }
  return main.empty() ? all : main;
}

bool has_loads(const Survey& survey) {
  for (int d = 0; d < std::ssize(survey.devices); ++d) {
    const std::string& type = survey.result.devices[d].type;
    const bool trades = type == "storage" || type == "grid_tie" || type == "dissipator";
    if (!trades && survey.devices[d].nets.size() == 1 && survey.devices[d].taken > 0) return true;
  }
  return false;
}

std::string day_in_words(const Timeline& time, int period) {
  constexpr std::array weekdays{"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"};
  constexpr std::array months{"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                              "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
  const Seconds reading = time.zone().clock(time.start(period));
  if (!time.dated()) return fmt::format("day {}", reading / seconds_per_day + 1);
  const Date date = date_of(reading);
  return fmt::format("{} {} {} {}", weekdays.at(weekday_of(reading)), date.day,
                     months.at(date.month - 1), date.year);
}

std::string moment_in_words(const Timeline& time, int period) {
  const Seconds minutes = time_of_day(time.zone().clock(time.start(period))) / 60;
  return fmt::format("{}, {:02}:{:02}", day_in_words(time, period), minutes / 60, minutes % 60);
}

std::vector<int> first_periods_of_days(const Timeline& time) {
  return first_periods_by(time, [](Seconds reading) { return reading - time_of_day(reading); });
}

std::vector<int> first_periods_of_months(const Timeline& time) {
  return first_periods_by(time, [&](Seconds reading) -> Seconds {
    const Date date = date_of(reading);
    return time.dated() ? 12 * date.year + date.month : 0;
  });
}

}  // namespace netwatt::report
