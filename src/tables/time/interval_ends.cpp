#include "tables/time/interval_ends.hpp"

#include <algorithm>

namespace netwatt {

bool move_closing_midnights(std::vector<Interval>& stamps) {
  bool moved = false;
  for (std::size_t i = 2; i < stamps.size(); ++i) {
    Interval& stamp = stamps[i];
    if (stamp.start >= stamps[i - 1].start || stamp.end != stamp.start) continue;
    const Seconds step = stamps[i - 1].start - stamps[i - 2].start;
    const bool closes_day = stamp.start_is_local && time_of_day(stamp.start) == 0 && step > 0 &&
                            stamps[i - 1].start + step == stamp.start + seconds_per_day;
    if (!closes_day) continue;
    // A day that is listed twice also goes back to its midnight, but it has begun with one.
    const auto rows_of_day = static_cast<std::size_t>(seconds_per_day / step);
    if (i >= rows_of_day && stamps[i - rows_of_day].start == stamp.start && i + 1 < stamps.size() &&
        stamps[i + 1].start == stamp.start + step) {
      continue;
    }
    stamp.start = stamp.end = stamp.start + seconds_per_day;
    moved = true;
  }
  return moved;
}

std::optional<SpanHint> hint_of_span(const std::vector<Interval>& stamps,
                                     const std::function<Seconds(const Interval&)>& reading) {
  const auto [first, last] = std::ranges::minmax_element(stamps, {}, &Interval::start);
  const Seconds step = time_of_day(reading(*first));
  if (step == 0 || step > 6 * seconds_per_hour || seconds_per_day % step != 0) return std::nullopt;
  Seconds second = last->start;
  for (const Interval& each : stamps) {
    if (each.start > first->start) second = std::min(second, each.start);
  }
  const Seconds span = reading(*last) - reading(*first) + step;
  if (second - first->start != step || span < seconds_per_day || span % step != 0 ||
      2 * std::ssize(stamps) < span / step) {
    return std::nullopt;
  }
  const Seconds closing = time_of_day(reading(*last));
  const bool are_ends =
      closing == 0 || (step < seconds_per_hour && closing + step != seconds_per_day);
  return SpanHint{are_ends ? Stamps::end : Stamps::start, step};
}

}  // namespace netwatt
