#include "tables/loaded.hpp"

namespace netwatt {
namespace {

// 1781308800 is 13 June 2026, 00:00 UTC, which is 02:00 in Berlin.
void expect_two_hours(const std::string& json, const Value& options = no_options,
                      const std::string& column = "x") {
  SCOPED_TRACE(json);
  const Loaded table(json, options, in_berlin, column);
  EXPECT_THAT(table.values, ElementsAre(1.234, -5));
  EXPECT_EQ(table.start(), "2026-06-13T02:00:00+02:00");
  EXPECT_EQ(table.start(1), "2026-06-13T03:00:00+02:00");
  EXPECT_THAT(table.warnings, IsEmpty());
}

TEST(JsonTables, Records) {
  for (
      const char* json : {
          R"([{"t": "2026-06-13T00:00Z", "x": 1.234}, {"x": -5, "t": "2026-06-13T01:00Z"}])",
          R"({"a": {"b": [{"t": 1781308800, "x": "1.234"}, {"t": 1781312400, "x": "-5"}]}})",
          R"({"t": "2026-06-13 02:00", "x": 1.234}
              {"t": "2026-06-13 03:00", "x": -5})",
          R"([{"end": "2026-06-13T01:00Z", "start": "2026-06-13T00:00Z", "x": 1.234},
               {"end": "2026-06-13T02:00Z", "start": "2026-06-13T01:00Z", "x": -5}])",
          R"([{"created": "2026-06-12T10:00:01Z", "startsAt": "2026-06-13T00:00Z", "x": 1.234},
               {"created": "2026-06-12T10:00:02Z", "startsAt": "2026-06-13T01:00Z", "x": -5}])",
          R"([{"t": "2026-06-13T00:00Z", "x": 1.234, "y": "0,5"},
               {"t": "2026-06-13T01:00Z", "x": -5, "y": NaN, "z": -Infinity}])",
          R"({"date": "2026-06-13", "hours": [{"at": "02:00", "x": 1.234}, {"at": "03:00", "x": -5}]})",
          R"({"2026-06-13": [{"at": "02:00", "x": 1.234}, {"at": "03:00", "x": -5}]})",
      }) {
    expect_two_hours(json);
  }
  expect_two_hours(
      R"([{"t": 1781308800000, "area": {"N": 1.234}}, {"t": 1781312400000, "area": {"N": -5}}])",
      no_options, "area.N");
}

TEST(JsonTables, ListsRowsAndMapsKeyedByTime) {
  for (
      const char* json : {
          R"({"h": {"x": [1.234, -5], "time": ["2026-06-13T02:00", "2026-06-13T03:00"], "tags": ["a"]}})",
          R"({"unix_seconds": [1781308800, 1781312400], "kinds": [{"name": "x", "data": [1.234, -5]}]})",
          R"([["when", "x"], ["2026-06-13 02:00", 1.234], ["2026-06-13 03:00", -5]])",
          R"({"columns": ["x"], "index": [1781308800000, 1781312400000], "data": [[1.234], [-5]]})",
          R"({"w": {"1781308800000": 0, "1781312400000": 0}, "x": {"1781308800000": 1.234, "1781312400000": -5}})",
          R"({"time": {"0": 1781308800000, "1": 1781312400000}, "x": {"0": 1.234, "1": -5}})",
          R"({"2026-06-13T00:00Z": {"x": 1.234}, "2026-06-13T01:00Z": {"x": -5}})",
      }) {
    expect_two_hours(json);
  }
  expect_two_hours(R"({"series": [[1781308800000, 1.234], [1781312400000, -5]]})", no_options,
                   "value");
  expect_two_hours(R"({"2026-06-13 02:00": 1.234, "2026-06-13 03:00": -5})", no_options, "value");
  expect_two_hours(R"([{"2026-06-13 02:00": 1.234}, {"2026-06-13 03:00": -5}])", no_options,
                   "value");
  EXPECT_THAT(Loaded("[1.5, null, null, 4]", {{"fill", 0}}, {}, "value").values,
              ElementsAre(1.5, 0, 0, 4));
  EXPECT_THAT(Loaded("[kW]\n3\n", {{"columns", {{"x", 1}}}}).values, ElementsAre(3));
}

TEST(JsonTables, TheFilesZoneAndUnitCount) {
  const std::string lists =
      R"("h": {"time": ["2026-06-13T00:00", "2026-06-13T01:00"], "x": [1.234, -5]})";
  expect_two_hours(R"({"utc_offset_seconds": 0, "timezone": "Europe/London", )" + lists + "}");
  expect_two_hours(R"({"info": {"timezone": "UTC"}, )" + lists + "}");
  expect_two_hours(R"({"timezone": "Asia/Tokyo", )" + lists + "}", {{"zone", "UTC"}});
  expect_two_hours(R"({"inputs": {"meteo_data": {}}, "outputs": {"hourly": [
      {"time": "20260613:0000", "x": 1.234}, {"time": "20260613:0100", "x": -5}]}})");
  const std::string places =
      R"([{"tz": "Asia/Tokyo", )" + lists + R"(}, {"tz": "UTC", )" + lists + "}]";
  EXPECT_THAT(loading(places), IsRefusedWith("zones", "path: 0."));
  expect_two_hours(places, {{"path", "$[1].h"}});
  for (const std::string unit : {R"({"unit": "Wh", )", R"({"h_units": {"x": "Wh"}, )"}) {
    EXPECT_THAT(Loaded(unit + lists + "}").warnings, ElementsAre(HasSubstr("option energy")));
  }
  const std::string from_start = R"({"start": "2026-06-13T05:00Z", "x": [1, 2]})";
  EXPECT_THAT(Loaded(from_start).warnings, ElementsAre(HasSubstr("no times")));
  EXPECT_THAT(Loaded(from_start, {{"time", "none"}}).warnings, IsEmpty());
}

TEST(JsonTables, APathChoosesAmongSeveral) {
  const std::string sensor = R"({"sensor.price": {"plain": [7, 8, 9], "later": [], "never": null,
      "today": [{"start": "2026-06-13T22:00", "x": 1}, {"start": "2026-06-13T23:00", "x": 2}],
      "tomorrow": [{"start": "2026-06-14T00:00", "x": 3}]}})";
  EXPECT_THAT(loading(sensor),
              IsRefusedWith("'sensor.price.today' and 'sensor.price.tomorrow'", "path"));
  EXPECT_THAT(Loaded(sensor, {{"path", "sensor.price.today"}}).values, ElementsAre(1, 2));
  EXPECT_THAT(Loaded(sensor, {{"path", "sensor.price.plain"}}, {}, "plain").values,
              ElementsAre(7, 8, 9));
  const Value all = Value::list(
      {"sensor.price.today", "sensor.price.tomorrow", "sensor.price.later", "sensor.price.never"});
  EXPECT_THAT(Loaded(sensor, {{"path", all}}).values, ElementsAre(1, 2, 3));
  EXPECT_THAT(loading(sensor, {{"path", "today"}}),
              IsRefusedWith("nothing at", "'sensor.price.today'"));
  EXPECT_THAT(loading(sensor, {{"path", "sensor.price.later"}}), IsRefusedWith("no table"));
  EXPECT_THAT(loading("x\n1\n", {{"path", "a"}}), IsRefusedWith("not JSON"));
}

TEST(JsonTables, TheLongestIsTakenIfNoOtherCouldBeMeant) {
  const std::string json = R"({"daily": [{"day": "2026-06-13", "mean": 9}],
      "hourly": [{"t": "2026-06-13T00:00Z", "x": 1.234}, {"t": "2026-06-13T01:00Z", "x": -5}]})";
  expect_two_hours(json);
  EXPECT_EQ(Loaded(json).description["path"].text(), "hourly");
  EXPECT_THAT(loading(json, no_options, {}, "mean"), IsRefusedWith("path chooses 'daily'"));
}

TEST(JsonTables, OuterRecordsTellTheirRowsApart) {
  const std::string areas = R"([
      {"area": "N", "rows": [{"t": "2026-06-13T00:00Z", "x": 8}, {"t": "2026-06-13T01:00Z", "x": 9}]},
      {"area": "S", "rows": [{"t": "2026-06-13T00:00Z", "x": 1.234}, {"t": "2026-06-13T01:00Z", "x": -5}]}])";
  EXPECT_THAT(loading(areas), IsRefusedWith("'area'"));
  expect_two_hours(areas, {{"where", {{"area", "S"}}}});
  expect_two_hours(areas, {{"path", "1.rows"}});
  expect_two_hours(R"([[{"entity_id": "a", "state": "1.234", "last_changed": "2026-06-13T00:00Z"},
                        {"state": "-5", "last_changed": "2026-06-13T01:00Z"}],
                       [{"entity_id": "b", "state": "7", "last_changed": "2026-06-13T00:30Z"}]])",
                   {{"split", "entity_id"}}, "a.state");
}

TEST(JsonTables, FaultsNameTheirLine) {
  EXPECT_THAT(loading("[{\"x\": 1},\n{\"x\": \"high\"},\n{\"x\": 3}]"),
              IsRefusedWith("t.csv:2", "'high'"));
  EXPECT_THAT(loading("[{\"x\": 1},\n{\"x\": 2"), IsRefusedWith("t.csv:2", "not valid JSON"));
  EXPECT_THAT(loading("[{'x': 1}]"), IsRefusedWith("to_json"));
  EXPECT_THAT(loading(R"([{"x": 1, "x": 2}])"), IsRefusedWith("two values"));
  EXPECT_THAT(loading("{\"time\": [\"2026-06-13\", \"2026-06-14\"],\n\"x\": [1]}"),
              IsRefusedWith("t.csv:2", "1 values", "has 2"));
  EXPECT_THAT(loading(R"({"error": "Bad key"})"), IsRefusedWith("no table", "Bad key"));
  EXPECT_THAT(loading(std::string(100, '[')), IsRefusedWith("limit of 64"));
}

TEST(JsonTables, AreReadFromMemoryAsCsvIs) {
  const FileContents contents{
      {"sensor.price",
       R"([{"t": "2026-06-13 00:00", "x": 4}, {"t": "2026-06-13 01:00", "x": 5, "y": "?!"}])"},
      {"answer", "x\n6\n7\n"}};
  const DataSet data({{"a", "sensor.price"}, {"b", "answer"}}, {}, {}, Zone(), contents);
  const Timeline time =
      TimeSection(Value()).settle(std::vector{data.coverage(data.find("a.x", {}))});
  const auto values = [&](const char* name) {
    return data.align(data.find(name, {}), time, Gaps::leave_nan);
  };
  EXPECT_THAT(values("a.x"), ElementsAre(4, 5));
  EXPECT_THAT(values("b.x"), ElementsAre(6, 7));
  EXPECT_THAT([&] { values("a.y"); }, IsRefusedWith("sensor.price:1", "'?!'"));
}

}  // namespace
}  // namespace netwatt
