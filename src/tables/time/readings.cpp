#include <algorithm>
#include <map>
#include <set>

#include "tables/time/row_times.hpp"

namespace netwatt {
namespace {

// The moments at which a clock shows a reading. They differ in the hour that it repeats.
struct Showings {
  Seconds first;
  Seconds last;
  bool is_skipped = false;
};

// Asks the zone only once a day, except near a change of its offset.
class ClockReader {
 public:
  explicit ClockReader(const Zone& zone) : zone_(zone) {}

  Showings showings(Seconds reading) {
    if (std::abs(reading - centre_) > seconds_per_day) {
      centre_ = reading;
      before_ = offset_at(reading - 2 * seconds_per_day);
      after_ = offset_at(reading + 2 * seconds_per_day);
    }
    if (before_ == after_) return {reading - before_, reading - before_};
    const Seconds first = zone_.moment(reading);
    const bool again = zone_.clock(reading - after_) == reading;
    return {first, again ? reading - after_ : first, zone_.clock(first) != reading};
  }

  // An end may also be written in the offset that held until that moment.
  Showings showings_as_end(Seconds reading) {
    const Showings just_before = showings(reading - 1);
    const Showings exact = showings(reading);
    if (just_before.is_skipped) return exact;
    if (exact.is_skipped) return {just_before.first + 1, just_before.last + 1};
    return {std::min(exact.first, just_before.first + 1),
            std::max(exact.last, just_before.last + 1)};
  }

 private:
  Seconds offset_at(Seconds moment) const { return zone_.clock(moment) - moment; }

  const Zone& zone_;
  Seconds centre_ = 2 * earliest_moment;
  Seconds before_ = 0;
  Seconds after_ = 0;
};

bool runs_backwards(const std::vector<Interval>& stamps) {
  std::ptrdiff_t balance = 0;
  for (std::size_t i = 1; i < stamps.size(); ++i) {
    balance += stamps[i].start > stamps[i - 1].start   ? 1
               : stamps[i].start < stamps[i - 1].start ? -1
                                                       : 0;
  }
  return balance < 0;
}

// A reading that the clock shows twice has two rows, so only further ones can be copies.
void drop_copies(const std::map<Seconds, std::vector<std::size_t>>& shown_twice,
                 const RowsAgree& agree, std::vector<Interval>& stamps) {
  std::set<std::uint32_t> copies;
  for (const auto& [reading, positions] : shown_twice) {
    if (positions.size() < 3) continue;
    const std::uint32_t first = stamps[positions[0]].row;
    const auto other = std::ranges::find_if(
        positions, [&](std::size_t position) { return !agree(first, stamps[position].row); });
    const std::uint32_t second = stamps[other == positions.end() ? positions[1] : *other].row;
    for (const std::size_t position : positions) {
      const std::uint32_t row = stamps[position].row;
      if (row != first && row != second && (agree(first, row) || agree(second, row)))
        copies.insert(row);
    }
  }
  if (copies.empty()) return;
  std::erase_if(stamps, [&](const Interval& each) { return copies.contains(each.row); });
}

}  // namespace

void resolve_readings(const RowsAgree& agree, RowTimes& times) {
  std::vector<Interval>& stamps = times.intervals;
  if (runs_backwards(stamps)) std::reverse(stamps.begin(), stamps.end());
  if (times.zone.is_plain()) return;
  ClockReader clock(times.zone);
  const auto showings_of = [&](Seconds reading) {
    return times.stamps == Stamps::end ? clock.showings_as_end(reading) : clock.showings(reading);
  };
  std::map<Seconds, std::vector<std::size_t>> shown_twice;
  for (std::size_t i = 0; i < stamps.size(); ++i) {
    if (!stamps[i].start_is_local) continue;
    const Showings shown = showings_of(stamps[i].start);
    if (shown.last != shown.first) shown_twice[stamps[i].start].push_back(i);
  }
  drop_copies(shown_twice, agree, stamps);

  std::set<Seconds> taken;
  std::size_t kept = 0;
  for (Interval stamp : stamps) {
    if (stamp.start_is_local) {
      const bool has_end = stamp.end_is_local || stamp.end != stamp.start;
      const Showings shown = showings_of(stamp.start);
      if (shown.is_skipped) {
        times.skipped.push_back(stamp.row);
        continue;
      }
      stamp.start = shown.first;
      if (shown.last != shown.first && !taken.insert(shown.first).second) {
        stamp.start = shown.last;
        taken.insert(shown.last);
      }
      if (!has_end) stamp.end = stamp.start;
    }
    if (stamp.end_is_local) {
      const Showings shown = clock.showings_as_end(stamp.end);
      stamp.end = shown.first > stamp.start ? shown.first : shown.last;
    }
    stamps[kept++] = stamp;
  }
  stamps.resize(kept);
}

}  // namespace netwatt
