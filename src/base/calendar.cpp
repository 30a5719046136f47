#include "base/calendar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "base/scanner.hpp"
#include "base/text.hpp"

namespace netwatt {
namespace {

constexpr Seconds seconds_per_month = 8766 * seconds_per_hour / 12;

struct TimeUnit {
  std::array<std::string_view, 5> names;
  Seconds seconds;
  int days;
  int months;
};

// A bare "m" is left out: it could be minutes or months.
constexpr std::array<TimeUnit, 7> time_units{{
    {{"y", "yr", "year", "years"}, 12 * seconds_per_month, 0, 12},
    {{"mo", "month", "months"}, seconds_per_month, 0, 1},
    {{"w", "week", "weeks"}, 7 * seconds_per_day, 7, 0},
    {{"d", "day", "days"}, seconds_per_day, 1, 0},
    {{"h", "hr", "hrs", "hour", "hours"}, seconds_per_hour, 0, 0},
    {{"min", "mins", "minute", "minutes"}, 60, 0, 0},
    {{"s", "sec", "secs", "second", "seconds"}, 1, 0, 0},
}};

std::optional<Duration> take_amount_with_unit(Scanner& scanner) {
  const auto amount =
      parse_number(scanner.take_while([](char c) { return is_digit(c) || c == '.'; }));
  scanner.skip_blanks();
  const std::string_view name = scanner.take_while(is_letter);
  scanner.skip_blanks();
  if (!amount || name.empty()) return std::nullopt;
  if (name == "ms") return Duration{*amount / 1000};
  for (const TimeUnit& unit : time_units) {
    const auto is_name = [&](std::string_view each) { return equal_ignoring_case(name, each); };
    if (std::none_of(unit.names.begin(), unit.names.end(), is_name)) continue;
    const double seconds = *amount * static_cast<double>(unit.seconds);
    if (seconds > static_cast<double>(latest_moment)) return std::nullopt;
    if (*amount != std::floor(*amount) || unit.days + unit.months == 0) return Duration{seconds};
    const auto whole = static_cast<int>(*amount);
    return Duration{seconds, whole * unit.days, whole * unit.months};
  }
  return std::nullopt;
}

std::chrono::year_month_day civil_date(Seconds reading) {
  const auto days = static_cast<int>((reading - time_of_day(reading)) / seconds_per_day);
  return std::chrono::sys_days(std::chrono::days(days));
}

Seconds reading_of(std::chrono::year_month_day date) {
  return std::chrono::sys_days(date).time_since_epoch().count() * seconds_per_day;
}

}  // namespace

std::optional<Seconds> midnight_of(Date date) {
  if (date.year < 1 || date.year > 9999 || date.month > 12 || date.day > 31) return std::nullopt;
  const auto civil = std::chrono::year(date.year) / date.month / date.day;
  return civil.ok() ? std::optional(reading_of(civil)) : std::nullopt;
}

Date date_of(Seconds reading) {
  const auto civil = civil_date(reading);
  return {static_cast<int>(civil.year()), static_cast<int>(static_cast<unsigned>(civil.month())),
          static_cast<int>(static_cast<unsigned>(civil.day()))};
}

Seconds time_of_day(Seconds reading) {
  return (reading % seconds_per_day + seconds_per_day) % seconds_per_day;
}

int weekday_of(Seconds reading) {
  const Seconds days = (reading - time_of_day(reading)) / seconds_per_day;
  return static_cast<int>((days % 7 + 10) % 7);  // Day 0 was a Thursday.
}

std::optional<Duration> parse_duration(std::string_view text) {
  Scanner scanner(trim(text));
  std::optional<Duration> total = take_amount_with_unit(scanner);
  while (total && !scanner.at_end()) {
    const auto part = take_amount_with_unit(scanner);
    if (!part || total->seconds > static_cast<double>(latest_moment)) return std::nullopt;
    total->seconds += part->seconds;
    total->days = total->days > 0 && part->days > 0 ? total->days + part->days : 0;
    total->months = total->months > 0 && part->months > 0 ? total->months + part->months : 0;
  }
  return total;
}

std::string format_duration(const Duration& duration) {
  for (const TimeUnit& unit : time_units) {
    const double count = duration.seconds / static_cast<double>(unit.seconds);
    if (count >= 1 && count == std::floor(count)) return fmt::format("{}{}", count, unit.names[0]);
  }
  return fmt::format("{}s", duration.seconds);
}

Duration step_of_length(Seconds length) {
  const Seconds days = (length + seconds_per_day / 2) / seconds_per_day;
  const bool is_near_days = std::abs(length - days * seconds_per_day) <= seconds_per_hour;
  if (days == 0 || (!is_near_days && length % seconds_per_month != 0)) {
    return {static_cast<double>(length)};
  }
  const Seconds months = (length + seconds_per_month / 2) / seconds_per_month;
  if (months > 0 && std::abs(length - months * seconds_per_month) < 3 * seconds_per_day) {
    return {static_cast<double>(months * seconds_per_month), 0, static_cast<int>(months)};
  }
  return {static_cast<double>(days * seconds_per_day), static_cast<int>(days)};
}

Seconds advance(Seconds moment, const Duration& step, std::int64_t count, const Zone& zone) {
  if (count == 0) return moment;
  if (step.days == 0 && step.months == 0) return moment + count * std::llround(step.seconds);
  const Seconds reading = zone.clock(moment);
  if (step.days > 0) return zone.moment(reading + count * step.days * seconds_per_day);
  auto date = civil_date(reading) + std::chrono::months(count * step.months);
  if (!date.ok()) date = date.year() / date.month() / std::chrono::last;
  return zone.moment(reading_of(date) + time_of_day(reading));
}

std::optional<Seconds> parse_offset(std::string_view text) {
  Scanner scanner(text);
  const bool behind = scanner.skip('-');
  if (!behind && !scanner.skip('+')) return std::nullopt;
  const Digits first = scanner.take_digits();
  if (first.count == 0 || first.count > 4) return std::nullopt;
  const Seconds hours = first.count > 2 ? first.value / 100 : first.value;
  Digits minutes{first.count > 2 ? first.value % 100 : 0, 2};
  if (first.count <= 2 && scanner.skip(':')) minutes = scanner.take_digits();
  if (!scanner.at_end() || minutes.count != 2 || hours > 14 || minutes.value > 59) {
    return std::nullopt;
  }
  return (behind ? -1 : 1) * (hours * seconds_per_hour + minutes.value * 60);
}

std::string format_offset(Seconds offset) {
  const Seconds minutes = std::abs(offset) / 60;
  return fmt::format("{}{:02}:{:02}", offset < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

std::optional<Seconds> parse_clock_time(std::string_view text) {
  Scanner scanner(trim(text));
  const auto time = scanner.take_clock_time();
  return scanner.at_end() ? time : std::nullopt;
}

std::optional<Stamp> parse_stamp(std::string_view text) {
  Scanner scanner(trim(text));
  std::array<int, 3> parts{};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0 && !scanner.skip('-')) return std::nullopt;
    const Digits digits = scanner.take_digits();
    if (i == 0 ? digits.count != 4 : digits.count > 2) return std::nullopt;
    parts[i] = static_cast<int>(digits.value);
  }
  const auto midnight = midnight_of({parts[0], parts[1], parts[2]});
  if (!midnight) return std::nullopt;
  if (scanner.at_end()) return Stamp{*midnight};
  if (!scanner.skip('T') && !scanner.skip('t') && !scanner.skip_blanks()) return std::nullopt;
  const auto time = scanner.take_clock_time();
  if (!time) return std::nullopt;
  scanner.skip_blanks();
  if (scanner.at_end()) return Stamp{*midnight + *time};
  const bool is_utc = equal_ignoring_case(scanner.rest(), "Z") || scanner.rest() == "UTC";
  const auto offset = is_utc ? 0 : parse_offset(scanner.rest());
  return offset ? std::optional(Stamp{*midnight + *time, offset}) : std::nullopt;
}

}  // namespace netwatt
