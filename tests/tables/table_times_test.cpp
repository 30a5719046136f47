#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "tables/loaded.hpp"

namespace netwatt {
namespace {

// A table whose column x counts its rows from 1.
std::string counted(const std::string& header, const std::vector<std::string>& times) {
  std::string text = header + ";x\n";
  for (std::size_t i = 0; i < times.size(); ++i) text += fmt::format("{};{}\n", times[i], i + 1);
  return text;
}

std::vector<std::string> numbered(const std::string& date, int first, int last) {
  std::vector<std::string> times;
  for (int number = first; number <= last; ++number)
    times.push_back(fmt::format("{};{}", date, number));
  return times;
}

std::vector<double> one_to(int last) {
  std::vector<double> numbers(last);
  std::iota(numbers.begin(), numbers.end(), 1);
  return numbers;
}

TEST(TableTimes, ReadsEverySpellingOfTwoHours) {
  const std::vector<std::array<const char*, 3>> spellings{
      {"time", "2026/06/13 12:00:00", "2026/06/13 13:00:00.000"},
      {"time", "13.06.2026 12:00", "13.06.26 13.00"},
      {"time", "6/13/2026 12:00 PM", "6/13/2026 1:00 pm"},
      {"time", "13/06/2026 - 12:00", "13/06/2026 - 13:00"},
      {"time", "Sat, 13 Jun 2026 12:00", "13-JUN-26 13:00"},
      {"time", "June 13th, 2026 12 PM", "13. Juni 2026 13:00 Uhr"},
      {"time", "20260613:1200", "20260613T130000"},
      {"time", "2026061312", "202606131300"},
      {"time", "12:00 13/06/2026", "2026年6月13日 13:00"},
      {"date", "46186.5", "46186.54167"},
      {"span", "13.06.2026 12:00 - 13.06.2026 13:00", "13.06.2026 13:00 – 13.06.2026 14:00"},
      {"span", "2026-06-13 12:00-13:00", "2026-06-13 13:00-14:00"},
      {"date;from;to", "2026-06-13;12:00;12:59", "2026-06-13;13:00;13:59"},
      {"date;hours", "13-06-2026;12 - 13", "13-06-2026;13 - 14"},
      {"date;time", "Jun 13, 2026;12:00 PM", ";1:00 PM"},
      {"date;time", "2026-06-13 00:00:00;12:00", "2026-06-13 00:00:00;13:00"},
      {"Year;Month;Day;Hour;Minute", "2026;6;13;12;0", "2026;6;13;13;0"},
      {"date;time", "2026-06-13;1200", "2026-06-13;1300"},
      {"date;Hour Ending", "2026-06-13;13", "2026-06-13;14"},
      {"interval_end", "2026-06-13 13:00", "2026-06-13 14:00"},
      {"day;stamp", "2026-06-12;2026-06-13 12:00", "2026-06-12;2026-06-13 13:00"},
  };
  for (const auto& [header, noon, one] : spellings) {
    SCOPED_TRACE(noon);
    const Loaded table(counted(header, {noon, one}));
    EXPECT_THAT(table.values, ElementsAre(1, 2));
    EXPECT_EQ(table.start(0), "2026-06-13T12:00:00");
    EXPECT_EQ(table.start(2), "2026-06-13T14:00:00");
  }
}

TEST(TableTimes, ReadsEverySpellingOfAMoment) {
  for (const char* time :
       {"2001-09-09T01:46:40Z", "2001-09-08 20:46:40-05:00", "1000000000", "1000000000000",
        "2001-09-09 07:16:40 +0530", "2001-09-09 03:46:40 (CEST)",
        "2001-09-09T03:46:40+02:00[Europe/Paris]"}) {
    EXPECT_EQ(Loaded(counted("time", {time}), no_options, in_berlin).periods.start(0),
              1'000'000'000)
        << time;
  }
  const std::string naive = counted("Time (UTC)", {"2026-06-13 00:00"});
  EXPECT_EQ(Loaded(naive, no_options, in_berlin).start(), "2026-06-13T02:00:00+02:00");
  EXPECT_EQ(Loaded(naive, {{"zone", "+01:00"}}, in_berlin).start(), "2026-06-13T01:00:00+02:00");
}

TEST(TableTimes, ModelWithoutZoneTakesTheTablesOffset) {
  const std::string summer = counted("time", {"2026-10-25T01:00+02:00", "2026-10-25T02:00+02:00"});
  EXPECT_EQ(Loaded(summer).start(), "2026-10-25T01:00:00+02:00");
  const Value from_two{{"start", "2026-10-25 02:00"}};
  EXPECT_THAT(Loaded(summer, no_options, from_two).values, ElementsAre(2));
  EXPECT_THAT(Loaded(summer, no_options, from_two).warnings, ElementsAre(HasSubstr("time.zone")));
  EXPECT_THAT(loading(summer + "2026-10-25T02:00+01:00;3\n", no_options, from_two),
              IsRefusedWith("time.zone"));
}

TEST(TableTimes, WarnsIfALaterColumnIsTheLocalOne) {
  const std::string both = counted("time;local_time", {"2026-06-13 00:00;2026-06-13 03:00"});
  EXPECT_THAT(Loaded(both, no_options, in_berlin).warnings, ElementsAre(HasSubstr("local_time")));
  EXPECT_THAT(Loaded(both, {{"zone", "UTC"}}, in_berlin).warnings, IsEmpty());
  EXPECT_EQ(Loaded(both, {{"time", "local_time"}}, in_berlin).start(), "2026-06-13T03:00:00+02:00");
}

TEST(TableTimes, DayOrMonthFirstMustBeSettled) {
  const std::string doubtful = counted("date", {"01/02/2026", "02/02/2026"});
  EXPECT_THAT(loading(doubtful), IsRefusedWith("t.csv:2", "day_first"));
  EXPECT_EQ(Loaded(doubtful, {{"day_first", true}}).start(2), "2026-02-03T00:00:00");
  EXPECT_EQ(Loaded(doubtful, {{"day_first", false}}).start(2), "2026-03-02T00:00:00");
  EXPECT_THAT(loading(counted("time", {"2026|06|13 0000"}), {{"separator", ";"}}),
              IsRefusedWith("time: none"));
}

TEST(TableTimes, RepeatedHourFollowsTheOrderOfTheFile) {
  std::vector<std::string> times{"2026-10-25 01:00", "2026-10-25 02:00", "2026-10-25 02:00",
                                 "2026-10-25 03:00"};
  EXPECT_THAT(Loaded(counted("time", times), no_options, in_berlin).values,
              ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(loading(counted("time", times)), IsRefusedWith("t.csv:4", "line 3", "time.zone"));
  EXPECT_THAT(Loaded(counted("time", times), {{"stamps", "end"}}, in_berlin).values,
              ElementsAre(1, 2, 3, 4));
  std::reverse(times.begin(), times.end());
  EXPECT_THAT(Loaded(counted("time", times), no_options, in_berlin).values,
              ElementsAre(4, 3, 2, 1));
  const std::string ends = counted(
      "end", {"2026-10-25 02:00", "2026-10-25 03:00", "2026-10-25 03:00", "2026-10-25 04:00"});
  EXPECT_EQ(Loaded(ends, no_options, in_berlin).start(4), "2026-10-25T04:00:00+01:00");
}

TEST(TableTimes, SkippedHourMayHaveABlankRow) {
  const std::string before = "time;x\n2026-03-29 01:00;1\n2026-03-29 02:00;";
  const std::string after = "\n2026-03-29 03:00;3\n";
  EXPECT_THAT(Loaded(before + after, no_options, in_berlin).values, ElementsAre(1, 3));
  EXPECT_THAT(Loaded(before + after, no_options, in_berlin).warnings, IsEmpty());
  EXPECT_THAT(Loaded(before + "2" + after, no_options, in_berlin).warnings,
              ElementsAre(HasSubstr("t.csv:3")));
}

TEST(TableTimes, NumberedHoursAndPeriodsCountFromMidnight) {
  const auto expect_day = [](const char* header, const char* date, int first, int last,
                             const char* end) {
    const Loaded table(counted(header, numbered(date, first, last)), no_options, in_berlin);
    EXPECT_EQ(table.values, one_to(last - first + 1)) << header << date;
    EXPECT_EQ(table.start(table.periods.size()), end);
  };
  expect_day("date;hour", "2026-06-13", 0, 23, "2026-06-14T00:00:00+02:00");
  expect_day("date;hour", "2026-06-13", 1, 24, "2026-06-14T00:00:00+02:00");
  expect_day("date;hour", "2026-03-29", 1, 23, "2026-03-30T00:00:00+02:00");
  expect_day("date;hour", "2026-10-25", 1, 25, "2026-10-26T00:00:00+01:00");
  expect_day("date;Settlement Period", "2026-10-25", 1, 50, "2026-10-26T00:00:00+01:00");
  EXPECT_THAT(loading(counted("date;hour", numbered("2026-06-13", 1, 4))), IsRefusedWith("stamps"));
}

TEST(TableTimes, PartsOfAnHourAndUnnamedParts) {
  const Loaded quarters(counted("date;Hour Ending;Interval", numbered("2026-06-13;2", 1, 4)));
  EXPECT_EQ(quarters.start(3), "2026-06-13T01:45:00");
  const Loaded unnamed(counted("a;b;c;d", numbered("2026;6;13", 1, 48)), {{"time", {1, 2, 3, 4}}});
  EXPECT_EQ(unnamed.start(47), "2026-06-13T23:30:00");
  EXPECT_EQ(Loaded(counted("a", {"20260613", "20260614", "20260615"})).start(),
            "2026-06-13T00:00:00");
  EXPECT_EQ(Loaded(counted("date;written",
                           {"2026-06-13;2026-07-01 09:00", "2026-06-14;2026-07-01 09:01"}))
                .start(),
            "2026-06-13T00:00:00");
}

TEST(TableTimes, TimesWithoutADateAreTakenInOrderWithAWarning) {
  const std::string clock = counted("time", {"06:00", "07:00"});
  EXPECT_THAT(Loaded(clock).warnings, ElementsAre(HasSubstr("time: none")));
  EXPECT_THAT(Loaded(clock, {{"time", "none"}}).warnings, IsEmpty());
  EXPECT_THAT(loading("x\n1\n", {{"stamps", "end"}}), IsRefusedWith("no effect"));
}

const std::string half_hours =
    "time,x\n2026-06-13 00:00,2\n2026-06-13 00:30,4\n2026-06-13 01:00,8\n2026-06-13 01:30,16\n";

TEST(Alignment, HoldsCoarserAndAveragesFinerSeries) {
  EXPECT_THAT(Loaded(half_hours, no_options, {{"step", "1h"}}).values, ElementsAre(3, 12));
  EXPECT_THAT(Loaded(half_hours, no_options, {{"step", "20min"}}).values,
              ElementsAre(2, 3, 4, 8, 12, 16));
  EXPECT_THAT(
      Loaded(counted("month", {"2026-01", "2026-02"}), no_options, {{"step", "59d"}}).values,
      ElementsAre(DoubleNear((31 + 2 * 28) / 59.0, 1e-12)));
}

TEST(Alignment, FollowsAChangeOfStepAndAnUnsteadyLogger) {
  std::vector<std::string> times;
  for (int hour = 0; hour < 8; ++hour) times.push_back(fmt::format("2026-06-13 {:02}:00", hour));
  for (int i = 0; i < 8; ++i)
    times.push_back(fmt::format("2026-06-13 {:02}:{:02}", 8 + i / 4, i % 4 * 15));
  EXPECT_THAT(Loaded(counted("time", times), no_options, {{"step", "2h"}}).values,
              ElementsAre(1.5, 3.5, 5.5, 7.5, 12.5));
  const Loaded logged(
      counted("time", {"2026-06-13 00:00:00", "2026-06-13 00:05:03", "2026-06-13 00:10:00"}));
  EXPECT_THAT(logged.values, Pointwise(DoubleNear(1e-12), {1.0, 1.99, 3.0}));
}

TEST(Alignment, GapsAreNamedOrFilledOnRequest) {
  const std::string holes =
      "time,x\n2026-06-13 00:00,3\n2026-06-13 01:00,n/a\n2026-06-13 03:00,9\n2026-06-13 04:00,1\n";
  EXPECT_THAT(loading(holes), IsRefusedWith("t.csv:3", "2026-06-13T01:00:00", "fill"));
  EXPECT_THAT(loading(holes, no_options, {{"start", "2026-06-13 02:00"}}),
              IsRefusedWith("t.csv:4", "2026-06-13T02:00:00"));
  EXPECT_THAT(Loaded(holes, no_options, {{"start", "2026-06-13 03:00"}}).values, ElementsAre(9, 1));
  EXPECT_THAT(Loaded(holes, {{"fill", "hold"}}, {{"periods", 6}}).values,
              ElementsAre(3, 3, 3, 9, 1, 1));
  EXPECT_THAT(Loaded(holes, {{"fill", 0}}).values, ElementsAre(3, 0, 0, 9, 1));
  EXPECT_THAT(Loaded(holes, {{"fill", "linear"}}).values,
              Pointwise(DoubleNear(1e-12), {3, 5, 7, 9, 1}));
}

TEST(Alignment, DataMustCoverThePeriods) {
  EXPECT_THAT(loading(half_hours, no_options, {{"periods", 5}}),
              IsRefusedWith("t.csv:5", "2026-06-13T02:00:00"));
  EXPECT_THAT(loading(half_hours, {{"fill", "hold"}}, {{"start", "2027-06-13"}, {"periods", 1}}),
              IsRefusedWith("runs from"));
  EXPECT_THAT(loading("x\n1\n2\n", no_options, {{"periods", 3}}),
              IsRefusedWith("period 2", "2 rows"));
  const Loaded unfinished(half_hours + "2026-06-13 02:00,-\n");
  EXPECT_THAT(Loaded(half_hours + "2026-06-12 23:30,\n").warnings,
              ElementsAre(HasSubstr("time.start")));
  EXPECT_EQ(unfinished.periods.size(), 4);
  EXPECT_THAT(unfinished.warnings, ElementsAre(HasSubstr("t.csv:6")));
}

TEST(Alignment, LongTablesNeedWhere) {
  const std::string nodes =
      "node,time,x\nB,2026-06-13 01:00,4\nA,2026-06-13 01:00,2\nA,2026-06-13 00:00,1\nB,2026-06-13 "
      "00:00,3\n";
  EXPECT_THAT(Loaded(nodes, {{"where", {{"Node", "A"}}}}).values, ElementsAre(1, 2));
  EXPECT_THAT(loading(nodes), IsRefusedWith("repeated", "where: {'node': "));
  EXPECT_THAT(loading(nodes, {{"where", {{"node", "North"}}}}), IsRefusedWith("A and B"));
}

TEST(Alignment, EnergyAndMeterReadingsBecomePower) {
  EXPECT_THAT(Loaded(half_hours, {{"energy", "x"}}).values, ElementsAre(4, 8, 16, 32));
  EXPECT_THAT(Loaded("x\n1\n2\n", {{"energy", "x"}}, {{"step", "15min"}}).values,
              ElementsAre(4, 8));
  EXPECT_THAT(Loaded(half_hours, {{"cumulative", "x"}}).values, ElementsAre(4, 8, 16));
  EXPECT_EQ(Loaded(half_hours, {{"cumulative", "x"}, {"stamps", "end"}}).start(),
            "2026-06-13T00:00:00");
  EXPECT_THAT(
      Loaded(half_hours + "2026-06-13 02:30,22\n", {{"cumulative", "x"}, {"fill", "linear"}})
          .values,
      ElementsAre(4, 8, 16, 6, 6));
  EXPECT_THAT(loading(half_hours + "2026-06-13 02:00,12\n", {{"cumulative", "x"}}),
              IsRefusedWith("t.csv:6", "falls"));
}

TEST(Alignment, WarnsOfEnergyUsedAsPower) {
  EXPECT_THAT(Loaded("x (kWh)\n1\n").warnings, ElementsAre(HasSubstr("energy: ['x (kWh)']")));
  EXPECT_THAT(Loaded("a,x\n-,MWh\n1,2\n").warnings, ElementsAre(HasSubstr("MWh")));
  EXPECT_THAT(Loaded("x (kWh)\n1\n", {{"energy", "x"}}).warnings, IsEmpty());
  EXPECT_THAT(Loaded("x,Unit\n1,kWh\n").warnings, ElementsAre(HasSubstr("kWh")));
  EXPECT_THAT(Loaded("x (EUR/kWh)\n1\n").warnings, IsEmpty());
  EXPECT_THAT(Loaded("x (kWh/h)\n1\n").warnings, IsEmpty());
}

TEST(TablesInCode, AlignLikeFiles) {
  const Table table{{7200, 0, 3600}, false, {{"x", {5, 1, NAN}}}};
  const Timeline hours({0, 3600, 7200, 10800, 14400}, {}, true);
  const DataSet data({}, {{"t", table}}, {}, {});
  EXPECT_THAT(data.align(data.find("t.x", {}), hours, Gaps::leave_nan),
              ElementsAre(1, testing::IsNan(), 5, testing::IsNan()));
  const DataSet filled({{"t", {{"fill", "linear"}}}}, {{"t", table}}, {}, {});
  EXPECT_THAT(filled.align({0, 0}, hours.slice(0, 3), Gaps::refuse), ElementsAre(1, 3, 5));
  EXPECT_THAT([&] { data.find("u.x", {}); }, IsRefusedWith("'u'", "'t'"));
  EXPECT_THAT(
      [] {
        DataSet({}, {{"t", {{0}, false, {{"x", {1, 2}}}}}}, {}, {});
      },
      IsRefusedWith("2 values"));
}

}  // namespace
}  // namespace netwatt
