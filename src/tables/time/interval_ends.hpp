#pragma once

// Signs that a table's times are the ends of their intervals, where no header says so.

#include <functional>

#include "tables/time/row_times.hpp"

namespace netwatt {

/// Some meters write the end of a day as 00:00 under that day's date, after 23:45. Moves such
/// `stamps`, which are in the file's order, to the next midnight. Returns whether there were any.
bool move_closing_midnights(std::vector<Interval>& stamps);

/// What the span of a table suggests.
struct SpanHint {
  Stamps stamps;
  Seconds step;
};

/// For a day or more of even steps whose first time is one step after midnight; else empty. They
/// are ends if the last is midnight. Short of that, they are ends if the step is under an hour,
/// which no change of zone explains, and the last is not one step before midnight.
/// `reading` gives what the clock shows at a stamp.
std::optional<SpanHint> hint_of_span(const std::vector<Interval>& stamps,
                                     const std::function<Seconds(const Interval&)>& reading);

}  // namespace netwatt
