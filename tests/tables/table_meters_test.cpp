// Meter readings: what they count is kept across gaps, resets and dropouts.

#include <fmt/format.h>

#include <numeric>
#include <random>

#include "tables/loaded.hpp"

namespace netwatt {
namespace {

using testing::AllOf;
using testing::Not;

// A reading for each hour from midnight. "skip" leaves the row out.
std::string hourly_readings(const std::vector<std::string>& readings) {
  std::string text = "time,x\n";
  for (std::size_t hour = 0; hour < readings.size(); ++hour) {
    if (readings[hour] != "skip")
      text += fmt::format("2026-06-{} {:02}:00,{}\n", 10 + hour / 24, hour % 24, readings[hour]);
  }
  return text;
}

const Value of_meter{{"cumulative", "x"}};
Value of_meter_with(const Value& fill) { return {{"cumulative", "x"}, {"fill", fill}}; }
auto are_near(const std::vector<double>& values) { return Pointwise(DoubleNear(1e-9), values); }

TEST(MeterReadings, EveryFillSpreadsTheRiseOverAGap) {
  const std::string log = hourly_readings({"100", "109", "skip", "unavailable", "112", "114"});
  for (const Value& fill : {Value("hold"), Value("linear"), Value(0)}) {
    EXPECT_THAT(Loaded(log, of_meter_with(fill)).values, ElementsAre(9, 1, 1, 1, 2)) << fill.text();
  }
  EXPECT_THAT(loading(log, of_meter), IsRefusedWith("fill: linear", "rise"));
}

TEST(MeterReadings, AHeldReadingCountsNothing) {
  const std::string log = hourly_readings({"100", "109"});
  EXPECT_THAT(Loaded(log, of_meter_with("hold"), {{"periods", 3}}).values, ElementsAre(9, 0, 0));
  EXPECT_THAT(loading(log, of_meter, {{"periods", 2}}),
              IsRefusedWith("to 2026-06-10T01:00:00", "Shorten the model's time, or add rows."));
}

TEST(MeterReadings, AResetCountsFromZero) {
  const Loaded daily(hourly_readings({"20", "23", "25", "1", "4"}), of_meter);
  EXPECT_THAT(daily.values, ElementsAre(3, 2, 1, 3));
  EXPECT_THAT(daily.warnings, ElementsAre(AllOf(HasSubstr("t.csv:5"), HasSubstr("from 0"))));
  EXPECT_THAT(
      Loaded(hourly_readings({"20", "23", "25", "skip", "4", "6"}), of_meter_with("hold")).values,
      ElementsAre(3, 2, 2, 2, 2));
  EXPECT_THAT(Loaded(hourly_readings({"10", "11", "2", "3"}), of_meter).values,
              ElementsAre(1, 2, 1));
  // After a dark day, the next one's first rise passes the old total.
  EXPECT_THAT(Loaded(hourly_readings({"1", "1", "0", "0", "2", "5", "9"}), of_meter).values,
              ElementsAre(0, 0, 0, 2, 3, 4));
}

TEST(MeterReadings, ARegisterRollsOver) {
  EXPECT_THAT(Loaded(hourly_readings({"99992", "99995", "99998", "1", "4"}), of_meter).values,
              ElementsAre(3, 3, 3, 3));
}

TEST(MeterReadings, DropoutsAndSpikesInventNoEnergy) {
  const Loaded dropout(hourly_readings({"800", "801", "802", "0", "0", "808", "809"}), of_meter);
  EXPECT_THAT(dropout.values, ElementsAre(1, 1, 2, 2, 2, 1));
  EXPECT_THAT(dropout.warnings, ElementsAre(HasSubstr("passed over")));
  EXPECT_THAT(Loaded(hourly_readings({"4", "5", "99999", "7", "8"}), of_meter).values,
              ElementsAre(1, 1, 1, 1));
  EXPECT_THAT(
      Loaded(hourly_readings({"0", "8000", "8001"}), of_meter, {{"start", "2026-06-10 01:00"}})
          .values,
      ElementsAre(1));
  EXPECT_THAT(loading(hourly_readings({"0", "8000", "8001"}), of_meter), IsRefusedWith("no value"));
  EXPECT_THAT(Loaded(hourly_readings({"5051.03", "5051.0298", "5052.03"}), of_meter).values,
              are_near({0, 1}));
}

TEST(MeterReadings, OtherFallsAreRefusedWhereTheyAreUsed) {
  const std::string replaced = hourly_readings({"8000", "8001", "8002", "3000", "3001"});
  EXPECT_THAT(loading(replaced, of_meter), IsRefusedWith("t.csv:5", "falls from 8002 to 3000"));
  EXPECT_THAT(Loaded(replaced, of_meter, {{"periods", 2}}).values, ElementsAre(1, 1));
  EXPECT_THAT(loading(hourly_readings({"100", "101", "99", "102"}), of_meter_with("hold")),
              IsRefusedWith("falls"));
  EXPECT_THAT(loading(hourly_readings({"100", "oops", "102"}), of_meter_with("hold")),
              IsRefusedWith("t.csv:3", "not a number"));
}

TEST(MeterReadings, AnIrregularLogKeepsItsEnergyAtAnyStep) {
  std::mt19937 random(7);
  for (int trial = 0; trial < 20; ++trial) {
    std::string log = "time,x\n2026-06-10 00:00:00,500\n";
    int reading = 500;
    for (int second = 1 + random() % 60; second < 86400;
         second += 1 + random() % (random() % 8 == 0 ? 20000 : 300)) {
      reading += random() % 4;
      log += fmt::format("2026-06-10 {:02}:{:02}:{:02},{}\n", second / 3600, second / 60 % 60,
                         second % 60, random() % 10 == 0 ? "unknown" : std::to_string(reading));
    }
    log += fmt::format("2026-06-11 00:00:00,{}\n", reading);
    for (const int minutes : {15, 360}) {
      const Loaded day(log, of_meter_with(trial % 2 == 0 ? "hold" : "linear"),
                       {{"step", fmt::format("{}min", minutes)}});
      EXPECT_NEAR(std::accumulate(day.values.begin(), day.values.end(), 0.0) * minutes / 60,
                  reading - 500, 1e-8);
    }
  }
}

TEST(MeterReadings, AreNotTakenForAmounts) {
  std::string log = hourly_readings({"900", "901", "903", "904", "906", "907", "909"});
  EXPECT_THAT(Loaded(log, {{"energy", "x"}}).warnings, ElementsAre(HasSubstr("cumulative")));
  log.replace(5, 1, "x (kWh)");
  EXPECT_THAT(Loaded(log).warnings,
              ElementsAre(AllOf(HasSubstr("cumulative: ["), Not(HasSubstr("energy: [")))));
}

}  // namespace
}  // namespace netwatt
