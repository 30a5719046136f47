#include "base/files.hpp"
#include "tables/loaded.hpp"

namespace netwatt {
namespace {

std::vector<double> hours_of(const Timeline& time) {
  std::vector<double> hours;
  for (int period = 0; period < time.size(); ++period) hours.push_back(time.hours(period));
  return hours;
}

Timeline settled(const Value& section, const std::vector<Coverage>& series = {}) {
  return TimeSection(section).settle(series);
}

auto settling(const Value& section) {
  return [=] { settled(section); };
}

TEST(Calendar, ReadsDurations) {
  EXPECT_EQ(parse_duration("1h30min")->seconds, 5400);
  EXPECT_EQ(parse_duration("1.5 h")->seconds, 5400);
  EXPECT_EQ(parse_duration("1y")->hours(), 8766);
  EXPECT_EQ(parse_duration("2w")->days, 14);
  EXPECT_EQ(parse_duration("1d6h")->days, 0);
  for (const char* bad : {"", "15", "15m", "-1h", "h", "1e400h", "99999999999999y"}) {
    EXPECT_FALSE(parse_duration(bad)) << bad;
  }
}

TEST(Calendar, ReadsStampsAndClockTimes) {
  EXPECT_EQ(parse_stamp("2001-09-09T03:46:40+02:00")->moment({}), 1'000'000'000);
  EXPECT_EQ(parse_stamp("1970-01-02")->reading, 86400);
  EXPECT_FALSE(parse_stamp("2026-02-29"));
  EXPECT_EQ(parse_clock_time("24:00"), 86400);
  EXPECT_FALSE(parse_clock_time("24:01"));
  EXPECT_EQ(weekday_of(parse_stamp("2026-06-01")->reading), 0);
  EXPECT_EQ(weekday_of(parse_stamp("1969-12-28 12:00")->reading), 6);
}

TEST(Zone, NamesOnlyZones) {
  EXPECT_EQ(Zone::named("UTC+5:30")->format(0), "1970-01-01T05:30:00+05:30");
  for (const char* bad : {"Berlin", "localtime", "/etc/localtime", "Europe/../UTC", "+15:00"}) {
    EXPECT_FALSE(Zone::named(bad)) << bad;
  }
}

TEST(TimeSection, DefaultsToOneHour) {
  EXPECT_THAT(hours_of(settled({})), ElementsAre(1));
  EXPECT_EQ(settled({}).describe(0), "period 0");
  EXPECT_EQ(settled({}, {{.rows = 5}, {.rows = 3}}).size(), 3);
}

TEST(TimeSection, DaysAndMonthsFollowTheCalendar) {
  EXPECT_THAT(
      hours_of(settled(
          {{"start", "2026-03-28"}, {"step", "1d"}, {"periods", 3}, {"zone", "Europe/Berlin"}})),
      ElementsAre(24, 23, 24));
  EXPECT_THAT(hours_of(settled({{"start", "2024-01-31"}, {"step", "1mo"}, {"end", "2024-04-30"}})),
              ElementsAre(29 * 24, 31 * 24, 30 * 24));
  EXPECT_EQ(
      settled({{"start", "2026-10-25"}, {"end", "2026-10-26"}, {"zone", "Europe/Berlin"}}).size(),
      25);
}

TEST(TimeSection, ListOfStepsRepeatsBothWays) {
  TimeSection section({{"step", Value::list({"15min", "3h"})}});
  EXPECT_THAT(hours_of(section.settle({})), ElementsAre(0.25, 3));
  EXPECT_THAT(hours_of(section.periods(-1, 3)), ElementsAre(3, 0.25, 3, 0.25));
  EXPECT_EQ(section.periods(-1, 3).start(1), 0);
}

TEST(TimeSection, OffsetOfTheStartIsTheClock) {
  EXPECT_EQ(settled({{"start", "2026-06-01T00:00+02:00"}}).describe(0),
            "2026-06-01T00:00:00+02:00 (period 0)");
  EXPECT_EQ(settled({{"end", "2026-06-02"}, {"periods", 3}}).describe(0),
            "2026-06-01T21:00:00 (period 0)");
}

TEST(TimeSection, RefusesMistakes) {
  EXPECT_THAT(settling({{"peroids", 3}}), IsRefusedWith("peroids", "'periods'"));
  EXPECT_THAT(settling({{"step", 15}}), IsRefusedWith("step is 15", "15min"));
  EXPECT_THAT(settling({{"zone", "Berlin"}}), IsRefusedWith("'Berlin'", "Europe/Berlin"));
  EXPECT_THAT(settling({{"start", "1.6.2026"}}), IsRefusedWith("'1.6.2026'", "2026-06-01"));
  EXPECT_THAT(settling({{"end", "2026-06-01"}}), IsRefusedWith("no start"));
  EXPECT_THAT(settling({{"start", "2026-06-02"}, {"end", "2026-06-01"}}),
              IsRefusedWith("after the start"));
  EXPECT_THAT(settling({{"start", "2026-06-01"}, {"end", "2026-06-01 01:30"}}),
              IsRefusedWith("within the period"));
  EXPECT_THAT(settling({{"start", "2026-06-01"}, {"end", "2026-06-02"}, {"periods", 2}}),
              IsRefusedWith("there are 24"));
  EXPECT_THAT(settling({{"step", "100y"}, {"periods", 100}}), IsRefusedWith("9999"));
  EXPECT_THAT(settling({{"start", "2000-01-01"}, {"end", "9000-01-01"}, {"step", "1s"}}),
              IsRefusedWith("limit"));
}

TEST(Files, ReadsAnyLineEndsAndWesternBytes) {
  const ScratchFolder folder;
  EXPECT_EQ(read_text_file(folder.write("a", "\xEF\xBB\xBFé\r\n\x80\r2\r\r\n3"), {}), "é\n€\n2\n3");
}

TEST(Files, SaysWhyItCannotRead) {
  const ScratchFolder folder;
  folder.write("meter.csv", std::string(100, '\1'));
  const auto reading = [&](const char* name, std::size_t most = 1000) {
    return [&folder, name, most] {
      read_text_file(folder.path() / name, Place::in("m.yaml", 4), most);
    };
  };
  EXPECT_THAT(reading("Meter.csv"), IsRefusedWith("m.yaml:4", "Did you mean 'meter.csv'"));
  EXPECT_THAT(reading("."), IsRefusedWith("folder"));
  EXPECT_THAT(reading("meter.csv"), IsRefusedWith("binary"));
  EXPECT_THAT(reading("meter.csv", 99), IsRefusedWith("limit"));
}

TEST(Files, ReplacesTheTargetOfALinkAndLeavesNoDraft) {
  const ScratchFolder folder;
  std::filesystem::create_symlink(folder.write("state", "old"), folder.path() / "link");
  write_file_atomically(folder.path() / "link", "new", Survive::power_loss);
  EXPECT_EQ(read_file(folder.path() / "state", {}), "new");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 2);
  EXPECT_THAT([&] { write_file_atomically(folder.path() / "state" / "x", ""); },
              IsRefusedWith("cannot write"));
}

}  // namespace
}  // namespace netwatt
