#include "base/spans.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/calendar.hpp"

namespace netwatt {
namespace {

constexpr std::array span_words{"horizon", "day", "week", "month", "year", "period"};

// The clock's reading when the span after the one that holds `reading` begins.
Seconds next_span_reading(SpanKind kind, Seconds reading) {
  const Seconds midnight = reading - time_of_day(reading);
  if (kind == SpanKind::day) return midnight + seconds_per_day;
  if (kind == SpanKind::week) return midnight + (7 - weekday_of(reading)) * seconds_per_day;
  const Date date = date_of(reading);
  const bool ends_year = kind == SpanKind::year || date.month == 12;
  const Date next = ends_year ? Date{date.year + 1, 1, 1} : Date{date.year, date.month + 1, 1};
  return midnight_of(next).value_or(midnight + 366 * seconds_per_day);
}

// The clock's reading when the span that holds `reading` begins.
Seconds span_start_reading(SpanKind kind, Seconds reading) {
  const Seconds midnight = reading - time_of_day(reading);
  if (kind == SpanKind::day) return midnight;
  if (kind == SpanKind::week) return midnight - weekday_of(reading) * seconds_per_day;
  const Date date = date_of(reading);
  return midnight_of({date.year, kind == SpanKind::year ? 1 : date.month, 1}).value_or(midnight);
}

// The first edge after `moment`. An edge in the hour that repeats counts the first time only.
template <class NextReading>
Seconds next_edge_on_clock(Seconds moment, const Zone& zone, NextReading next) {
  Seconds reading = next(zone.clock(moment));
  while (zone.moment(reading) <= moment) reading = next(reading);
  return zone.moment(reading);
}

int first_period_from(Seconds moment, const Timeline& time) {
  return std::min(time.size(), time.period_at(moment - 1) + 1);
}

}  // namespace

const char* name_of(SpanKind kind) { return span_words.at(static_cast<std::size_t>(kind)); }

bool declare_span(Parameters& parameters, SpanKind& target, const Parameter& parameter) {
  return parameters.choice(target, parameter, {span_words.begin(), span_words.end() - 1});
}

bool needs_dates(SpanKind kind) {
  return kind == SpanKind::week || kind == SpanKind::month || kind == SpanKind::year;
}

bool divides_day(double hours) {
  if (!(hours > 0 && hours <= 24)) return false;
  const Seconds length = std::llround(hours * 3600);
  return length > 0 && std::abs(hours * 3600 - static_cast<double>(length)) < 1e-6 &&
         seconds_per_day % length == 0;
}

double spans_between(SpanKind kind, Seconds from, Seconds to, const Zone& zone) {
  const auto next = [&](Seconds reading) { return next_span_reading(kind, reading); };
  double count = 0;
  while (from < to) {
    const Seconds start = zone.moment(span_start_reading(kind, zone.clock(from)));
    const Seconds end = next_edge_on_clock(from, zone, next);
    count += static_cast<double>(std::min(end, to) - from) / static_cast<double>(end - start);
    from = end;
  }
  return count;
}

template <class EdgeAfter>
void Spans::cut(const Timeline& time, RunExtent run, const std::string& name,
                EdgeAfter edge_after) {
  first_past_run_ = run.goes_on ? time.size() : first_period_from(run.end, time);
  starts_on_edge_ = edge_after(2 * time.start(0) - time.end(0)) <= time.start(0);
  for (int t = 0; t < time.size();) {
    Seconds edge = edge_after(time.start(t));
    if (!run.goes_on && !is_past_run(t)) edge = std::min(edge, run.end);
    firsts_.push_back(t);
    due_.push_back(edge);
    t = first_period_from(edge, time);
    if (time.start(t) <= edge || is_past_run(t - 1) || !warning_.empty()) continue;
    warning_ = fmt::format(
        "{} straddles the end of a {}, and counts wholly in the one in which it starts; choose a "
        "time.start and time.step that put a period's edge there",
        time.describe(t - 1), name);
  }
  firsts_.push_back(time.size());
}

Spans::Spans(SpanKind kind, const Timeline& time, RunExtent run) {
  if (kind == SpanKind::horizon) {
    firsts_ = {0, time.size()};
    due_ = {run.end};
    first_past_run_ = first_period_from(run.end, time);
    return;
  }
  cut(time, run, name_of(kind), [&](Seconds moment) {
    if (kind == SpanKind::period) return time.start(time.period_at(moment) + 1);
    return next_edge_on_clock(moment, time.zone(),
                              [&](Seconds reading) { return next_span_reading(kind, reading); });
  });
}

Spans Spans::blocks(double hours, const Timeline& time, RunExtent run) {
  const Seconds length = std::llround(hours * 3600);
  const auto rest_of_block = [&](Seconds reading) {
    return length - time_of_day(reading) % length;
  };
  Spans spans;
  spans.cut(time, run, "block of " + format_duration({.seconds = static_cast<double>(length)}),
            [&](Seconds moment) {
              if (seconds_per_hour % length == 0) {
                return moment + rest_of_block(time.zone().clock(moment));
              }
              return next_edge_on_clock(moment, time.zone(), [&](Seconds reading) {
                return reading + rest_of_block(reading);
              });
            });
  return spans;
}

int Spans::holding(int period) const {
  const auto next = std::upper_bound(firsts_.begin(), firsts_.end(), period);
  return static_cast<int>(next - firsts_.begin()) - 1;
}

}  // namespace netwatt
