#include "base/auctions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/calendar.hpp"

namespace netwatt {

void Auctions::declare(Parameters& p) {
  p.duration(block_hours_,
             {"block", "duration", "The amount is constant over each block; by default a period.",
              rule::positive});
  p.value(written_gate_, {"gate", unit::none,
                          "When the amount is fixed: a clock time on the day before delivery, or "
                          "a duration before each block."});
}

void Auctions::prepare(std::string owner, const Value& source, const Timeline& time,
                       RunExtent run) {
  constexpr double longest_lead = 8 * seconds_per_day;
  owner_ = std::move(owner);
  if (block_hours_ > 0 && !divides_day(block_hours_)) {
    throw InputError(
        source["block"].place(),
        fmt::format("{}: block is {}, which does not divide a day", owner_, source["block"].text()),
        "Give a duration such as 15min, 1h or 4h.");
  }
  const std::optional<Seconds> clock_time = parse_clock_time(written_gate_.text());
  const std::optional<Duration> ahead = parse_duration(written_gate_.text());
  if (has_gate() && !clock_time &&
      !(ahead && ahead->seconds >= 0 && ahead->seconds <= longest_lead)) {
    throw InputError(written_gate_.place(),
                     fmt::format("{}: gate is {}", owner_, written_gate_.describe()),
                     "Give a clock time on the day before delivery, such as \"12:00\", or a "
                     "duration of up to 8d before each block, such as 30min.");
  }
  blocks_ = block_hours_ > 0 ? Spans::blocks(block_hours_, time, run)
                             : Spans(SpanKind::period, time, run);

  const Seconds lead = ahead && !clock_time ? std::llround(ahead->seconds) : 0;
  gates_.clear();
  for (int block = 0; block < blocks_.size(); ++block) {
    const Seconds start = time.start(blocks_.first(block));
    const Seconds reading = time.zone().clock(start);
    const Seconds day_before = reading - time_of_day(reading) - seconds_per_day;
    gates_.push_back(clock_time ? time.zone().moment(day_before + *clock_time) : start - lead);
  }

  // It must not depend on which dates the timeline holds, so it allows for a change of the clocks.
  double shortest = unlimited;
  for (int t = 0; t < time.size(); ++t) shortest = std::min(shortest, time.hours(t));
  const Seconds reach = (clock_time ? 2 * seconds_per_day - *clock_time : lead) + seconds_per_hour;
  const double blocks = static_cast<double>(reach) / 3600 / std::max(shortest, block_hours_);
  most_pending_ = has_gate() ? static_cast<int>(std::ceil(blocks)) + 2 : block_hours_ > 0 ? 1 : 0;
}

int Auctions::first_open_at(Seconds moment) const {
  return static_cast<int>(std::ranges::lower_bound(gates_, moment) - gates_.begin());
}

}  // namespace netwatt
