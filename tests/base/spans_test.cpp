#include "base/spans.hpp"

#include <gtest/gtest.h>

#include "base/calendar.hpp"

namespace netwatt {
namespace {

Timeline berlin_from(const char* start, Seconds step, int periods) {
  const Zone zone = Zone::named("Europe/Berlin").value_or(Zone());
  std::vector<Seconds> edges{parse_stamp(start).value_or(Stamp()).moment(zone)};
  for (int t = 0; t < periods; ++t) edges.push_back(edges.back() + step);
  return {edges, zone, true};
}

RunExtent all_of(const Timeline& time) { return {time.start(time.size())}; }

std::vector<int> lengths_of(const Spans& spans) {
  std::vector<int> lengths(spans.size());
  for (int span = 0; span < spans.size(); ++span)
    lengths[span] = spans.end(span) - spans.first(span);
  return lengths;
}

TEST(Spans, FollowTheWallClockWhenItChanges) {
  const Timeline spring = berlin_from("2026-03-29 00:00", 3600, 25);
  EXPECT_EQ(lengths_of({SpanKind::day, spring, all_of(spring)}), (std::vector{23, 2}));
  EXPECT_EQ(lengths_of(Spans::blocks(4, spring, all_of(spring))),
            (std::vector{3, 4, 4, 4, 4, 4, 2}));
  const Timeline autumn = berlin_from("2026-10-25 00:00", 3600, 27);
  EXPECT_EQ(lengths_of({SpanKind::day, autumn, all_of(autumn)}), (std::vector{25, 2}));
  EXPECT_EQ(lengths_of(Spans::blocks(4, autumn, all_of(autumn))),
            (std::vector{5, 4, 4, 4, 4, 4, 2}));
  EXPECT_EQ(Spans::blocks(4, autumn, all_of(autumn)).warning(), "");
}

TEST(Spans, TheRepeatedHourHasShortBlocksOfItsOwn) {
  const Timeline time = berlin_from("2026-10-25 01:00", 900, 16);
  EXPECT_EQ(lengths_of(Spans::blocks(0.5, time, all_of(time))), std::vector(8, 2));
}

TEST(Spans, WeeksBeginOnMondayAndYearsInJanuary) {
  const Timeline time = berlin_from("2026-12-24 00:00", 86400, 40);  // A Thursday.
  EXPECT_EQ(lengths_of({SpanKind::week, time, all_of(time)}), (std::vector{4, 7, 7, 7, 7, 7, 1}));
  EXPECT_EQ(lengths_of({SpanKind::month, time, all_of(time)}), (std::vector{8, 31, 1}));
  const Spans years(SpanKind::year, time, all_of(time));
  EXPECT_EQ(lengths_of(years), (std::vector{8, 32}));
  EXPECT_EQ(years.holding(7), 0);
  EXPECT_EQ(years.holding(8), 1);
  EXPECT_FALSE(years.begins_afresh(0));
  EXPECT_TRUE(Spans(SpanKind::day, time, all_of(time)).begins_afresh(0));
}

TEST(Spans, APeriodAcrossAnEdgeCountsWhereItStarts) {
  const Timeline time = berlin_from("2026-06-01 22:30", 3600, 4);
  const Spans days(SpanKind::day, time, all_of(time));
  EXPECT_EQ(lengths_of(days), (std::vector{2, 2}));
  EXPECT_NE(days.warning().find("(period 1) straddles the end of a day"), std::string::npos);
}

TEST(Spans, TheLastEndsWithTheRunUnlessThatGoesOn) {
  const Timeline time = berlin_from("2026-06-01 00:00", 3600, 30);
  const Spans ending(SpanKind::day, time, {time.start(10)});
  EXPECT_EQ(lengths_of(ending), (std::vector{10, 14, 6}));
  EXPECT_TRUE(ending.is_past_run(10));
  const Spans open(SpanKind::day, time, {time.start(10), true});
  EXPECT_EQ(lengths_of(open), (std::vector{24, 6}));
  EXPECT_EQ(open.due(1), time.start(0) + 48 * seconds_per_hour);
}

}  // namespace
}  // namespace netwatt
