// Stacked blocks, copies of rows, lists in `where`, headers, and the remedies that errors give.

#include <fmt/format.h>

#include "tables/loaded.hpp"

namespace netwatt {
namespace {

using testing::AllOf;
using testing::Not;

std::string refusal(const std::function<void()>& load) {
  try {
    load();
  } catch (const InputError& error) {
    return error.what();
  }
  ADD_FAILURE() << "It was not refused.";
  return {};
}

const std::string three_steps =
    "site,height\nroof,12\n\n"
    "time,x,wind\n2026-06-13 00:00,1,7\n2026-06-13 00:30,2,8\n\n"
    "time,rain,cloud,x\n2026-06-13 00:00,0,5,3\n2026-06-13 01:00,1,6,4\n2026-06-13 02:00,1,6,5\n\n"
    "date,peak\n2026-06-13,20\n2026-06-14,21\n";

TEST(Blocks, AColumnIsFoundInItsOwnBlock) {
  EXPECT_THAT(Loaded(three_steps, no_options, {}, "wind").values, ElementsAre(7, 8));
  EXPECT_THAT(Loaded(three_steps, no_options, {}, "cloud").values, ElementsAre(5, 6, 6));
  const Value named{{"columns", {{"w", "wind"}, {"p", "peak"}}}, {"energy", "w"}};
  EXPECT_THAT(Loaded(three_steps, named, {}, "w").values, ElementsAre(14, 16));
  EXPECT_THAT(Loaded(three_steps, named, {}, "p").values, ElementsAre(20, 21));
  EXPECT_THAT(loading(three_steps, no_options, {}, "peek"), IsRefusedWith("'peak'"));
  EXPECT_THAT(loading(three_steps, {{"energy", "wnd"}}, {}, "peak"), IsRefusedWith("'wind'"));
}

TEST(Blocks, AColumnInSeveralNeedsAChoice) {
  EXPECT_THAT(loading(three_steps), IsRefusedWith("blocks 1 and 2", "4, 8 and 13", "block: 1"));
  EXPECT_THAT(Loaded(three_steps, {{"block", 2}}).values, ElementsAre(3, 4, 5));
  EXPECT_THAT(loading(three_steps, {{"block", 4}}), IsRefusedWith("3 blocks"));
  EXPECT_THAT(
      Loaded("time,x\n2026-06-13 00:00,1\n2026-06-13 01:00,2\n\ndate,x\n2026-06-13,3\n").values,
      ElementsAre(1, 2));
}

TEST(Blocks, UnderOneHeaderTheyAreOneTableUnlessTheyClash) {
  const auto channel = [](int hour, int x) {
    return fmt::format("=====\nChannel\ntime,x\n2026-06-13 0{}:00,{}\n2026-06-13 0{}:00,{}\n", hour,
                       x, hour + 1, x + 1);
  };
  EXPECT_THAT(Loaded(channel(0, 1) + channel(2, 3)).values, ElementsAre(1, 2, 3, 4));
  const std::string both = channel(0, 1) + channel(0, 5);
  EXPECT_THAT(refusal(loading(both)), AllOf(HasSubstr("headers on lines 3 and 8"),
                                            HasSubstr("block: 1"), Not(HasSubstr("split"))));
  EXPECT_THAT(Loaded(both, {{"block", 2}}).values, ElementsAre(5, 6));
}

TEST(Blocks, RowsAreNeverReadUnderAnotherHeader) {
  const std::string first = "time,x,y\n2026-06-13 00:00,1,7\n2026-06-13 01:00,2,8\n";
  const std::string rows = "2026-06-13 02:00,3,9\n2026-06-13 03:00,4,9\n";
  EXPECT_THAT(loading(first + "time,y,x\n" + rows), IsRefusedWith("blocks 1 and 2"));
  EXPECT_THAT(loading(first + "time,y,x\n# June\n" + rows), IsRefusedWith("blocks 1 and 2"));
  const std::string renamed = first + "time,load,y\n" + rows;
  EXPECT_THAT(Loaded(renamed).warnings, ElementsAre(HasSubstr("block: [1, 2]")));
  EXPECT_THAT(Loaded(renamed, {{"block", {1, 2}}}).values, ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(Loaded(first + "Meter,new,\n" + rows).values, ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(Loaded("w,x\n1,2\n3,4\n\ny,z\n5,6\n").values, ElementsAre(2, 4));
}

TEST(Copies, OfARowCountOnce) {
  const std::string rows = "2026-06-13 00:00,1\n2026-06-13 00:30,2\n";
  EXPECT_THAT(Loaded("time,x\n" + rows + rows + "2026-06-13 00:30,2.0\n", {{"energy", "x"}}).values,
              ElementsAre(2, 4));
  EXPECT_THAT(loading("time,x\n" + rows + rows + "2026-06-13 00:30,3\n"),
              IsRefusedWith("t.csv:6", "differ"));
  EXPECT_THAT(loading("time,meter_id,x\n2026-06-13 00:00,1,5\n2026-06-13 00:00,2,5\n"),
              IsRefusedWith("split: 'meter_id'"));
  const Table table{{0, 3600, 0}, false, {{"x", {1, 2, 1}}}};
  EXPECT_THAT(DataSet({}, {{"t", table}}, {}, {})
                  .align({0, 0}, Timeline({0, 3600, 7200}, {}, true), Gaps::refuse),
              ElementsAre(1, 2));
}

TEST(Copies, AreToldFromTheHourThatClocksRepeat) {
  const auto night = [](std::initializer_list<std::pair<int, int>> rows) {
    std::string text = "time,x\n";
    for (const auto& [hour, x] : rows) text += fmt::format("2026-10-25 0{}:00,{}\n", hour, x);
    return Loaded(text, no_options, in_berlin).values;
  };
  EXPECT_THAT(night({{1, 1}, {2, 5}, {2, 5}, {3, 4}}), ElementsAre(1, 5, 5, 4));
  EXPECT_THAT(night({{1, 1}, {2, 2}, {2, 2}, {2, 3}, {2, 3}, {3, 4}}), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(night({{1, 1}, {2, 2}, {2, 3}, {1, 1}, {2, 2}, {2, 3}, {3, 4}}),
              ElementsAre(1, 2, 3, 4));
}

const std::string registers =
    "time,register,x\n2026-06-13 05:00,in night,1\n2026-06-13 05:00,out night,0\n"
    "2026-06-13 06:00,in day,2\n2026-06-13 06:00,out day,9\n"
    "2026-06-13 07:00,in night,3\n2026-06-13 07:00,out night,0\n"
    "2026-06-13 08:00,in night,4\n2026-06-13 08:00,out night,0\n";

Value where_register(std::vector<Value> values) {
  return {{"where", {{"register", Value::list(std::move(values))}}}};
}

TEST(Where, TakesAList) {
  EXPECT_THAT(Loaded(registers, where_register({"in day", "in night"})).values,
              ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(Loaded(registers, where_register({"in day", "in night", "in peak"})).warnings,
              ElementsAre(HasSubstr("'in peak'")));
  EXPECT_THAT(loading(registers, where_register({"in night", "out night"})),
              IsRefusedWith("take turns", "another table"));
  EXPECT_THAT(loading(registers, where_register({})), IsRefusedWith("a value or a list"));
}

TEST(Remedies, AGapThatWhereLeavesIsNotForHolding) {
  EXPECT_THAT(refusal(loading(registers, where_register({"in night"}))),
              AllOf(HasSubstr("'in day' and 'out day'"), Not(HasSubstr("hold"))));
}

TEST(Remedies, NameOnlyWhatCanHelp) {
  const std::string hours = "time,x\n2026-06-13 05:00,1\n2026-06-13 06:00,2\n";
  const auto from = [&](const char* start, const Value& options = no_options) {
    return refusal(loading(hours, options, {{"start", start}, {"periods", 4}}));
  };
  EXPECT_THAT(from("2026-06-13 03:00"), Not(HasSubstr("fill")));
  EXPECT_THAT(from("2026-06-13 05:00"), HasSubstr("fill: hold"));
  EXPECT_THAT(from("2026-06-13 05:00", {{"fill", "linear"}}), Not(HasSubstr("fill")));
  EXPECT_THAT(from("2027-06-13"), Not(HasSubstr("time: none")));
  EXPECT_THAT(refusal(loading(hours + "2026-06-13 08:00,3\n")), Not(HasSubstr("time.zone")));
  EXPECT_THAT(loading("time,x\n2026-03-29 00:00,1\n2026-03-29 01:00,1\n2026-03-29 03:00,1\n"),
              IsRefusedWith("time.zone"));
  EXPECT_THAT(refusal(loading("w;x\n1;1.5\n", {{"decimal", ","}})), Not(HasSubstr("missing")));
  EXPECT_THAT(loading("date,slot,x\n2026-06-13,0,1\n2026-06-13,1,2\n"),
              IsRefusedWith("time: ['date', COLUMN]"));
  EXPECT_THAT(Loaded("time,x\n2026-03-08 01:00,1\n2026-03-08 02:00,2\n2026-03-08 03:00,3\n",
                     no_options, {{"zone", "America/Denver"}})
                  .warnings,
              ElementsAre(HasSubstr("zone: \"-07:00\"")));
}

TEST(MonthsOfDifferentYears, AreATypicalYear) {
  std::string year = "time,x\n";
  for (Seconds day = 0; day < 365; ++day) {
    const Date date = date_of(day * seconds_per_day);
    year +=
        fmt::format("{}-{:02}-{:02},{}\n", 2010 + date.month % 5, date.month, date.day, day + 1);
  }
  EXPECT_EQ(Loaded(year).values.size(), 365);
  EXPECT_THAT(Loaded(year, no_options, {{"start", "2026-12-31"}, {"periods", 3}}).values,
              ElementsAre(365, 1, 2));
  EXPECT_THAT(refusal(loading(year, no_options, in_berlin)),
              AllOf(HasSubstr("typical year"), Not(HasSubstr("fill"))));
  EXPECT_THAT(Loaded(year, {{"fill", 0}}, in_berlin).warnings,
              ElementsAre(HasSubstr("typical year")));
}

TEST(Headers, StandAboveKindsAndUnits) {
  const std::string rows = "13.06.2026 00:00,100,1\n13.06.2026 01:00,101,2\n";
  for (const char* header :
       {",Inverter,Inverter\n,yield,x\n,Counter,Analog\nDD.MM.YYYY hh:mm,[Wh],[kWh]\n",
        "time,record,x\nTS,RN,kWh\n,,Avg\n", "# Report\n# time,yield,x\n# ,Wh,kWh\n"}) {
    const Loaded table(header + rows);
    EXPECT_THAT(table.values, ElementsAre(1, 2)) << header;
    EXPECT_THAT(table.warnings, ElementsAre(HasSubstr("in kWh"))) << header;
  }
}

TEST(Headers, StandInAComment) {
  std::string notes;
  for (int k = 0; k < 300; ++k) notes += fmt::format("# {}. A note, with commas, of 2026\n", k);
  for (const std::string& table :
       {notes + "# time;w;x\n2026-06-13 00:00;7;1\n2026-06-13 01:00;8;2\n",
        std::string("# w x\n7 1\n8 2\n"), std::string("% w x\n7 1\n8 2\n"),
        std::string("Site,roof\n# v,w,x\n#\n6,7,1\n6,8,2\n")}) {
    EXPECT_THAT(Loaded(table).values, ElementsAre(1, 2)) << table.substr(0, 30);
  }
}

}  // namespace
}  // namespace netwatt
