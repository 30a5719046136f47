#pragma once

#include <optional>
#include <string_view>

#include "netwatt/time.hpp"

namespace netwatt {

/// A length of time as a model gives it: "90s", "15min", "1.5h", "1h30min", "1d", "1w", "1mo", "1y".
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
