#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "netwatt/error.hpp"
#include "netwatt/time.hpp"

namespace netwatt {

inline constexpr Seconds seconds_per_hour = 3600;
inline constexpr Seconds seconds_per_day = 86400;
/// The years 1 to 9999 hold every moment that a model or a table may name.
inline constexpr Seconds earliest_moment = -62'135'596'800;
inline constexpr Seconds latest_moment = 253'402'300'799;

struct Date {
  int year = 1970;
  int month = 1;
  int day = 1;
};

/// The reading at which a date begins; empty if the calendar has no such date.
std::optional<Seconds> midnight_of(Date date);
Date date_of(Seconds reading);
/// Seconds since the last midnight.
Seconds time_of_day(Seconds reading);
/// 0 for Monday to 6 for Sunday.
int weekday_of(Seconds reading);

/// A length of time as a model gives it: "90s", "15min", "1.5h", "1h30min", "1d", "1w", "1mo",
/// "1y".
struct Duration {
  /// With 1d = 24 h, 1y = 8,766 h and 1mo a twelfth of that.
  double seconds = 0;
  /// Set if it was given in whole days or weeks, or whole months or years. As a step it then
  /// follows the calendar.
  int days = 0;
  int months = 0;

  double hours() const { return seconds / 3600; }
};

std::optional<Duration> parse_duration(std::string_view text);
/// In the largest unit that divides it: "15min", "1d", "1mo".
std::string format_duration(const Duration& duration);
/// The step that two moments so far apart stand for: 23 to 25 hours are a calendar day, 28 to 31
/// days a month, and so on.
Duration step_of_length(Seconds length);
/// `count` steps after `moment`, or before it if negative. A day of the month that a shorter month
/// lacks becomes its last.
Seconds advance(Seconds moment, const Duration& step, std::int64_t count, const Zone& zone);

/// "+02:00", "-0330" or "+2" as seconds ahead of UTC.
std::optional<Seconds> parse_offset(std::string_view text);
std::string format_offset(Seconds offset);
/// The zone that `name` gives, or an error about `subject`.
Zone read_zone(std::string_view name, const Place& place, std::string_view subject);

/// "22:00", "6:30" or "06:30:15" as seconds after midnight; "24:00" counts.
std::optional<Seconds> parse_clock_time(std::string_view text);

/// An ISO date, alone or with a time after a space or T, and perhaps Z or an offset.
struct Stamp {
  Seconds reading = 0;
  std::optional<Seconds> offset;

  Seconds moment(const Zone& zone) const {
    return offset ? reading - *offset : zone.moment(reading);
  }
};

std::optional<Stamp> parse_stamp(std::string_view text);

}  // namespace netwatt
