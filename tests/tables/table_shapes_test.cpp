// Long tables, tables with times in their header, logs, and marks of gaps.

#include <fmt/format.h>

#include "tables/loaded.hpp"

namespace netwatt {
namespace {

const std::string two_meters =
    "id,time,kWh\n"
    "a,2026-06-01 00:00,1\n"
    "a.b,2026-06-01 00:00,5\n"
    "a,2026-06-01 00:30,2\n"
    "a.b,2026-06-01 01:00,6\n";
const Value by_id{{"split", "id"}, {"energy", "all"}};

TEST(LongTable, EachPartHasItsOwnRowsAndStep) {
  EXPECT_THAT(Loaded(two_meters, by_id, {}, "a.kWh").values, ElementsAre(2, 4));
  const Loaded dotted(two_meters, by_id, {}, "a.b.kWh");
  EXPECT_THAT(dotted.values, ElementsAre(5, 6));
  EXPECT_EQ(dotted.description["parts"].number(), 2);
}

TEST(LongTable, MistakesNameTheirRemedy) {
  EXPECT_THAT(loading(two_meters, no_options, {}, "kWh"), IsRefusedWith("split: 'id'"));
  EXPECT_THAT(loading(two_meters, by_id, {}, "a"), IsRefusedWith("t.a.COLUMN", "kWh"));
  EXPECT_THAT(loading(two_meters, by_id, {}, "c.kWh"), IsRefusedWith("where 'id' is 'c'"));
  EXPECT_THAT(loading(two_meters, {{"split", "di"}}), IsRefusedWith("Did you mean 'id'"));
}

TEST(LongTable, PartsRepeatAnHourEachOnItsOwn) {
  std::string table = "time,id,x\n";
  int x = 0;
  for (const int hour : {1, 2, 2, 3}) {
    ++x;
    table += fmt::format("2026-10-25 0{0}:00,a,{1}\n2026-10-25 0{0}:00,b,{1}0\n", hour, x);
  }
  EXPECT_THAT(Loaded(table, {{"split", "id"}}, in_berlin, "b.x").values,
              ElementsAre(10, 20, 30, 40));
}

TEST(LongTable, SensorsThatAreMixedGetAWarning) {
  const auto log = [](const char* first_of_b, const char* last_of_b) {
    return fmt::format(
        "id,x,time\na,1,2026-06-01 00:00\na,1,2026-06-01 02:00\n"
        "b,9,2026-06-01 {}\nb,9,2026-06-01 {}\n",
        first_of_b, last_of_b);
  };
  const Value held{{"fill", "hold"}};
  EXPECT_THAT(Loaded(log("01:00", "03:00"), held).warnings, ElementsAre(HasSubstr("split: 'id'")));
  EXPECT_THAT(Loaded(log("06:00", "04:00"), held).warnings, IsEmpty());  // A meter was replaced.
}

TEST(TimesInTheHeader, DatesMayBeSerialNumbers) {  // Day 46186 is 13 June 2026.
  const Loaded days("Date,00:00,12:00\n46186,1,2\n46187,3,4\n", no_options, {}, "value");
  EXPECT_THAT(days.values, ElementsAre(1, 2, 3, 4));
  EXPECT_EQ(days.start(3), "2026-06-14T12:00:00");
}

TEST(TimesInTheHeader, DaysBecomeOneColumn) {
  for (const char* times : {"00:00,08:00,16:00", "8:00,16:00,0:00", "08:00,16:00,24:00",
                            "00:00-08:00,08:00-16:00,16:00-24:00"}) {
    const Loaded days(
        fmt::format("date,{},total\n2026-06-01,1,2,3,6\n2026-06-02,4,5,6,15\n", times), no_options,
        {}, "value");
    EXPECT_THAT(days.values, ElementsAre(1, 2, 3, 4, 5, 6)) << times;
    EXPECT_EQ(days.start(), "2026-06-01T00:00:00") << times;
  }
}

TEST(TimesInTheHeader, FaultsKeepTheirLine) {
  const std::string days = "date,00:00,12:00\n2026-06-01,1,2\n2026-06-02,x,4\n2026-06-03,5,6\n";
  EXPECT_THAT(loading(days, no_options, {}, "value"), IsRefusedWith("t.csv:3", "'x'"));
  EXPECT_THAT(Loaded(days, {{"time", "date"}}, {}, "12:00").values, ElementsAre(2, 4, 6));
}

TEST(TimesInTheHeader, PartOfADayStaysAsItIs) {
  EXPECT_THAT(Loaded("date,07:00,14:00\n2026-06-01,1,2\n", no_options, {}, "14:00").values,
              ElementsAre(2));
}

TEST(TimesInTheHeader, YearsBecomeOneColumn) {
  const Loaded years(
      "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n"
      "2024,1,2,3,4,5,6,7,8,9,10,11,12\n2025,13,14,15,16,17,18,19,20,21,22,23,24\n",
      no_options, {{"start", "2024-11-01"}, {"periods", 4}}, "value");
  EXPECT_THAT(years.values, ElementsAre(11, 12, 13, 14));
}

TEST(GapMarks, AreGapsOnceTheyAreListed) {
  const std::string gauge = "x\n4\n-999.0\n2\n";
  const auto marks = [](std::vector<Value> listed) {
    return Value{{"missing", Value::list(std::move(listed))}, {"fill", "hold"}};
  };
  EXPECT_THAT(loading(gauge), IsRefusedWith("t.csv:3", "missing: [-999]"));
  EXPECT_THAT(Loaded(gauge, marks({-999})).values, ElementsAre(4, 4, 2));
  EXPECT_THAT(Loaded(gauge, marks({})).values, ElementsAre(4, -999, 2));
  EXPECT_THAT(Loaded("x\n4\nIce\n2\n", marks({"ice"})).values, ElementsAre(4, 4, 2));
  EXPECT_THAT(Loaded("x\n-400\n-999\n").values, ElementsAre(-400, -999));
}

TEST(LogOfChanges, PeriodsBeginOnTheClock) {
  const std::string log =
      "x,time\n1,2026-06-01T09:52:11.100Z\nunavailable,2026-06-01T10:15:00.100Z\n"
      "5,2026-06-01T10:15:00.300Z\n2,2026-06-01T10:58:02.000Z\n2,2026-06-01T11:00:09.000Z\n";
  const Loaded held(log, {{"fill", "hold"}}, {{"step", "30min"}, {"periods", 1}});
  EXPECT_EQ(held.start(), "2026-06-01T10:00:00+00:00");
  EXPECT_THAT(held.values, ElementsAre(3));
  EXPECT_THAT(Loaded(log, {{"fill", "hold"}}).warnings, ElementsAre(HasSubstr("Set time.step")));
}

TEST(Downloads, OtherFormatsAreNamed) {
  EXPECT_THAT(loading("<!DOCTYPE html>\n<p>Log in</p>"), IsRefusedWith("a web page"));
}

}  // namespace
}  // namespace netwatt
