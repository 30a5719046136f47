#pragma once

// Reads the files of the IANA time zone database, as described in Olson, Eggert and Murchison, "The
// Time Zone Information Format (TZif)", RFC 8536. A file lists the changes of a clock up to some
// moment, and ends with a yearly rule for all later ones. A "fat" file lists them up to 2037, and a
// "slim" one only until the rule took effect. Debian 12's cctz misreads slim files, and its date
// library ignores the rule, so neither is used.

#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include "netwatt/time.hpp"

namespace netwatt {

/// How far a clock is ahead of UTC, at every moment.
class ZoneOffsets {
 public:
  /// An offset that holds from a moment until the next span begins.
  struct Span {
    Seconds from;
    Seconds offset;
  };

  explicit ZoneOffsets(Seconds fixed) : spans_{{std::numeric_limits<Seconds>::min(), fixed}} {}
  /// Empty unless `content` is a whole TZif file, of version 2 or later and without leap seconds.
  static std::optional<ZoneOffsets> parse(std::string_view content);

  Seconds at(Seconds moment) const;
  /// The first moment at which the clock shows `reading` or has jumped past it.
  Seconds first_moment_showing(Seconds reading) const;

 private:
  bool add_yearly_rule(std::string_view text);
  Seconds whole_cycles_in(Seconds moment) const;
  std::vector<Span>::const_iterator span_of(Seconds moment) const;

  std::vector<Span> spans_;
  // From here on the spans repeat every 400 years, as the calendar does. One cycle is listed.
  std::optional<Seconds> cycle_start_;
};

}  // namespace netwatt
