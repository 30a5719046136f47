#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "tables/loaded.hpp"

namespace netwatt {
namespace {

using testing::Each;
using testing::SizeIs;

// From 00:00 on 13 June 2026 in Berlin.
std::string entsoe_series(const std::string& traits, const char* resolution,
                          const std::map<int, double>& points,
                          const char* start = "2026-06-12T22:00Z",
                          const char* end = "2026-06-13T00:00Z") {
  std::string xml = fmt::format(
      "<TimeSeries>{}<Period><timeInterval><start>{}</start><end>{}</end></"
      "timeInterval><resolution>{}</resolution>\n",
      traits, start, end, resolution);
  for (const auto& [position, value] : points) {
    xml += fmt::format("<Point><position>{}</position><quantity>{}</quantity></Point>\n", position,
                       value);
  }
  return xml + "</Period></TimeSeries>";
}

std::string entsoe_document(const std::string& series) {
  return "<?xml version=\"1.0\"?><GL_MarketDocument>" + series + "</GL_MarketDocument>";
}

std::vector<double> entsoe_values(const std::string& series, const char* column = "quantity") {
  return Loaded(entsoe_document(series), no_options, in_berlin, column).values;
}

const std::string in_blocks = "<curveType>A03</curveType>";

TEST(Entsoe, TheCurveTypeSaysWhatAnOmittedPointIs) {
  EXPECT_THAT(entsoe_values(entsoe_series(in_blocks, "PT30M", {{1, 5}, {3, -1.234}})),
              ElementsAre(5, 5, -1.234, -1.234));
  EXPECT_THAT(
      [] {
        entsoe_values(entsoe_series("", "PT30M", {{1, 5}, {3, 6}}));
      },
      IsRefusedWith("no value for 2026-06-13T00:30"));
  EXPECT_THAT(
      [] {
        entsoe_values(entsoe_series("<curveType>A05</curveType>", "PT1H", {{1, 5}}));
      },
      IsRefusedWith("'A05'"));
  EXPECT_THAT(
      [] {
        entsoe_values(entsoe_series("", "PT1H", {{1, 5}, {3, 6}}));
      },
      IsRefusedWith("t.csv:3", "position"));
}

TEST(Entsoe, PeriodsJoinAcrossResolutionsAndRepeats) {
  const std::string hours = entsoe_series("<mRID>1</mRID>", "PT60M", {{1, 1}, {2, 2}});
  const std::string halves = entsoe_series("<mRID>2</mRID>", "PT30M", {{1, 3}, {2, 4}},
                                           "2026-06-13T00:00Z", "2026-06-13T01:00Z");
  EXPECT_THAT(entsoe_values(halves + hours + hours), ElementsAre(1, 1, 2, 2, 3, 4));
  EXPECT_THAT(
      [&] {
        entsoe_values(hours + entsoe_series("", "PT60M", {{2, 9}}));
      },
      IsRefusedWith("two values"));
}

TEST(Entsoe, DaysFollowTheAreasCalendar) {
  const Loaded days(entsoe_document(entsoe_series("", "P1D", {{1, 1}, {2, 2}}, "2026-03-28T23:00Z",
                                                  "2026-03-30T22:00Z")),
                    no_options, {{"zone", "Europe/Berlin"}, {"step", "1h"}}, "quantity");
  ASSERT_THAT(days.values, SizeIs(47));
  EXPECT_EQ(days.values[22], 1);
  EXPECT_EQ(days.values[23], 2);
}

TEST(Entsoe, SeveralSeriesAreNamedByWhatSetsThemApart) {
  const auto of_type = [](const char* type, const char* way, double value) {
    return entsoe_series(
        fmt::format("{0}<{1}BiddingZone_Domain.mRID>Z</"
                    "{1}BiddingZone_Domain.mRID><MktPSRType><psrType>{2}</psrType></MktPSRType>",
                    in_blocks, way, type),
        "PT60M", {{1, value}});
  };
  EXPECT_THAT(entsoe_values(of_type("B16", "in", 1) + of_type("B19", "in", 2), "quantity.B19"),
              ElementsAre(2, 2));
  EXPECT_THAT(
      entsoe_values(of_type("B10", "in", 1) + of_type("B10", "out", 2), "quantity.consumption"),
      ElementsAre(2, 2));
  const std::string first = entsoe_series(in_blocks, "PT60M", {{1, 1}});
  const std::string sequence = "classificationSequence_AttributeInstanceComponent.position";
  const std::string second =
      entsoe_series(fmt::format("{0}<{1}>2</{1}>", in_blocks, sequence), "PT60M", {{1, 2}});
  EXPECT_THAT(entsoe_values(second + first, "quantity.sequence_1"), ElementsAre(1, 1));
  EXPECT_THAT([&] { entsoe_values(second + first); },
              IsRefusedWith("quantity.sequence_1", "quantity.sequence_2"));
  EXPECT_THAT([&] { entsoe_values(second); }, IsRefusedWith("quantity.sequence_2"));
  EXPECT_THAT(entsoe_values(first + entsoe_series(in_blocks, "PT30M", {{1, 7}}), "quantity.PT30M"),
              ElementsAre(7, 7, 7, 7));
}

TEST(Entsoe, RefusalsSayWhy) {
  EXPECT_THAT(loading("<Acknowledgement_MarketDocument><Reason><text>No "
                      "data</text></Reason></Acknowledgement_MarketDocument>"),
              IsRefusedWith("'No data'"));
  EXPECT_THAT(loading("<GL_MarketDocument>\n<TimeSeries>"), IsRefusedWith("t.csv:2", "damaged"));
  EXPECT_THAT(
      [] {
        entsoe_values(
            entsoe_series(in_blocks, "PT1M", {{1, 1}}, "2000-01-01T00:00Z", "9000-01-01T00:00Z"));
      },
      IsRefusedWith("limit of 5000000"));
}

// The days of these tests have two or four intervals.
Loaded nem12(const std::string& records, const char* column = "E1", Value options = Value::map()) {
  options.set("energy", "all");
  return Loaded("100,NEM12,202606140000,A,B\n" + records + "900\n", options,
                {{"zone", "Australia/Sydney"}}, column);
}

const std::string channel_e1 = "200,N1,E1B1,1,E1,N1,M1,kWh,720,\n";

TEST(Nem12, ChannelsKeepTheirEnergyOnTheMarketsClock) {
  const std::string records =
      channel_e1 +
      "300,20260113,12,24,A,,,,\n500,O,S1,,\n"
      "200,N1,E1B1,2,B1,N2,M1,kWh,360,\n300,20260113,6,12,18,24,A,,,,\n"
      "200,N1,E1B1,1,E1,N1,M2,Wh,360,\n300,20260114,3000,6000,0,0,F14,,,,\n";
  const Loaded bought = nem12(records);
  EXPECT_THAT(bought.values, ElementsAre(1, 1, 2, 2, 0.5, 1, 0, 0));
  EXPECT_EQ(bought.start(), "2026-01-13T01:00:00+11:00");
  EXPECT_THAT(nem12(records, "B1").values, ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(Loaded(channel_e1 + "300,20260113,12,24,A,,,,\n", no_options, {}, "E1").warnings,
              ElementsAre(HasSubstr("option energy")));
}

TEST(Nem12, QualityFlagsMarkGapsAndEstimates) {
  const std::string records =
      channel_e1 +
      "300,20260613,12,0,V,,,,\n400,1,1,A,,\n400,2,2,N,,\n300,20260614,36,36,E52,,,,\n";
  EXPECT_THAT([&] { nem12(records); }, IsRefusedWith("t.csv:3", "no value"));
  const Loaded filled = nem12(records, "E1", {{"fill", "linear"}});
  EXPECT_THAT(filled.values, ElementsAre(1, 2, 3, 3));
  EXPECT_THAT(filled.warnings,
              ElementsAre(HasSubstr("t.csv:6: 2 values of 'E1' are forward estimates")));
}

TEST(Nem12, RevisionsReplaceAndSitesStayApart) {
  const std::string day = channel_e1 + "300,20260613,12,24,A,,,20260620000000,\n";
  EXPECT_THAT(nem12(day + "300,20260613,0,0,S14,,,20260614000000,\n").values, ElementsAre(1, 2));
  EXPECT_THAT([&] { nem12(day + "300,20260613,12,0,A,,,20260620000000,\n"); },
              IsRefusedWith("t.csv:4", "two values"));
  EXPECT_THAT(
      nem12(day + "200,N2,E1,1,E1,N1,M9,kWh,720,\n300,20260613,36,48,A,,,,\n", "N2.E1").values,
      ElementsAre(3, 4));
}

TEST(Nem12, RefusalsSayWhy) {
  EXPECT_THAT([] { nem12(channel_e1 + "300,20260613,1,2,3,A,,,,\n"); },
              IsRefusedWith("t.csv:3", "2 values"));
  EXPECT_THAT([] { nem12(channel_e1 + "300,20260613,1,A,,,,\n"); },
              IsRefusedWith("t.csv:3", "2 values"));
  EXPECT_THAT([] { nem12(channel_e1 + "300,20260231,1,2,A,,,,\n"); }, IsRefusedWith("'20260231'"));
  EXPECT_THAT(loading("100,NEM13,202606140000,A,B\n250,N1\n900\n"),
              IsRefusedWith("NEM13", "NEM12"));
}

std::string epw_header(int per_hour = 1, const char* comment = "") {
  return fmt::format(
      "LOCATION,Town,-,XX,made,0,48,11,1.0,500\nDESIGN "
      "CONDITIONS,1,2,3,4,5,6,7,8,9\nTYPICAL/EXTREME PERIODS,0\n"
      "GROUND TEMPERATURES,0\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\nCOMMENTS 1,\"open\nCOMMENTS "
      "2,{}\nDATA PERIODS,1,{},Data,Sunday,1/1,12/31\n",
      comment, per_hour);
}

// The irradiance of each hour is 100 times the day of the month, plus the hour's number.
std::string epw_day(int year, int month, int day) {
  std::string rows;
  for (int hour = 1; hour <= 24; ++hour) {
    rows += fmt::format("{},{},{},{},60,?9?9,99.9,0,50,99000,0,0,0,{}\n", year, month, day, hour,
                        100 * day + hour);
  }
  return rows;
}

std::vector<double> irradiance(const std::string& file, const char* start,
                               const char* zone = nullptr) {
  Value time{{"start", start}, {"periods", 2}};
  if (zone != nullptr) time.set("zone", zone);
  return Loaded(file, no_options, time, "ghi").values;
}

const std::string typical_days =
    epw_day(1999, 1, 1) + epw_day(2004, 2, 28) + epw_day(1987, 7, 5) + epw_day(2001, 12, 31);

TEST(Epw, ATypicalYearHoldsInEveryYear) {
  const std::string file = epw_header() + typical_days;
  EXPECT_THAT(irradiance(file, "2026-07-05 11:00"), ElementsAre(512, 513));
  EXPECT_THAT(irradiance(file, "2026-12-31 23:00"), ElementsAre(3124, 101));
  EXPECT_THAT(irradiance(file, "2028-02-28 23:00"), ElementsAre(2824, 2801));
  EXPECT_THAT([&] { irradiance(file, "2026-03-01"); }, IsRefusedWith("no value for 2026-03-01"));
  EXPECT_THAT(
      Loaded(epw_header() + epw_day(1999, 1, 1), {{"columns", {{"x", 14}}}}, {{"step", "12h"}})
          .values,
      ElementsAre(106.5, 118.5));
}

TEST(Epw, ItsClockIsStandardTimeOrForPvgisUtc) {
  EXPECT_THAT(irradiance(epw_header() + typical_days, "2026-07-05 11:00", "Europe/Berlin"),
              ElementsAre(511, 512));
  EXPECT_THAT(irradiance(epw_header(1, "Irradiance Time Offset (h):-0.5") + typical_days,
                         "2026-07-05 11:00", "Europe/Berlin"),
              ElementsAre(510, 511));
}

TEST(Epw, RecordsOfSeveralYearsPartsOfHoursAndGaps) {
  const std::string winter = epw_header() + epw_day(2024, 12, 31) + epw_day(2025, 1, 1);
  EXPECT_EQ(Loaded(winter, no_options, {}, "ghi").start(), "2024-12-31T00:00:00");
  EXPECT_THAT(loading(winter, no_options, {}, "temp_air"), IsRefusedWith("t.csv:9", "no value"));
  const Loaded halves(
      epw_header(2) + "1999,1,1,1,30,?,1.5\n1999,1,1,1,60,?,2.5\n1999,1,1,2,30,?,3.5\n", no_options,
      {{"start", "2026-01-01"}}, "temp_air");
  EXPECT_THAT(halves.values, ElementsAre(1.5, 2.5, 3.5));
  EXPECT_EQ(halves.start(1), "2026-01-01T00:30:00");
}

std::string omie_title(const char* date) {
  return fmt::format(
      "OMIE - Mercado de electricidad;Fecha Emisi\xF3n :01/01/2026 - 13:00;;{};Precio;;\n\n", date);
}

// The price of each period is its number and a half.
std::string omie_day(const char* date, int periods, bool in_quarters = false) {
  std::string header;
  std::string prices = "Precio (EUR/MWh)";
  for (int k = 0; k < periods; ++k) {
    header +=
        in_quarters ? fmt::format(";H{}Q{}", k / 4 + 1, k % 4 + 1) : fmt::format(";{}", k + 1);
    prices += fmt::format(";  {},50", k + 1);
  }
  return omie_title(date) + header + ";\n" + prices + ";\n;;;\n";
}

TEST(Omie, PeriodsCountFromMidnightInSpain) {
  const Value in_lisbon{{"zone", "Europe/Lisbon"}};
  const Loaded days(omie_day("01/02/2026", 24) + omie_day("02/02/2026", 24), no_options, in_lisbon,
                    "precio");
  ASSERT_THAT(days.values, SizeIs(48));
  EXPECT_EQ(days.start(), "2026-01-31T23:00:00+00:00");
  EXPECT_EQ(days.values[25], 2.5);
  for (const Value& time : {in_berlin, Value()}) {
    const Loaded long_day(omie_day("25/10/2026", 100, true), no_options, time, "precio");
    ASSERT_THAT(long_day.values, SizeIs(100));
    EXPECT_EQ(long_day.start(), "2026-10-25T00:00:00+02:00");
    EXPECT_EQ(long_day.values[99], 100.5);
    EXPECT_THAT(Loaded(omie_day("29/03/2026", 23), no_options, time, "precio").values, SizeIs(23));
  }
  EXPECT_THAT(loading(omie_day("29/03/2026", 24)), IsRefusedWith("2026-03-29 has no period 24"));
}

TEST(Omie, IntradaySessionsListsAndLongReports) {
  const Loaded session(omie_title("13/06/2026") + ";23;24;1;\nx (MW);;24.623;1.000,5;\n");
  EXPECT_THAT(session.values, ElementsAre(24623, 1000.5));
  EXPECT_EQ(session.start(), "2026-06-12T23:00:00");
  const Loaded report(omie_title("01/02/2026") +
                      "Fecha;Periodo;x;\n01/02/2026;H2Q4;1,234;\n01/02/2026;H3Q1;2;\n");
  EXPECT_THAT(report.values, ElementsAre(1.234, 2));
  EXPECT_EQ(report.start(), "2026-02-01T01:45:00");

  std::string list = "MARGINALPDBC;\n";
  for (int period = 1; period <= 96; ++period)
    list += fmt::format("2026;06;13;{};1.5;2.125;\n", period);
  const Loaded spain(list + "*\n", no_options, in_berlin, "spain");
  EXPECT_THAT(spain.values, testing::AllOf(SizeIs(96), Each(2.125)));
  EXPECT_EQ(spain.start(95), "2026-06-13T23:45:00+02:00");
}

std::string with_semicolons(std::string text) {
  std::ranges::replace(text, ',', ';');
  std::ranges::replace(text, '.', ',');
  return "sep=;\n" + text;
}

TEST(OtherFormats, MayHaveBeenSavedByASpreadsheet) {
  const std::string weather = with_semicolons(epw_header() + typical_days);
  EXPECT_THAT(irradiance(weather, "2026-07-05 11:00", "Europe/Berlin"), ElementsAre(511, 512));
  EXPECT_THAT(loading(weather, no_options, {}, "temp_air"), IsRefusedWith("t.csv:10", "no value"));
  const std::string meter =
      with_semicolons("100,NEM12,,,\n" + channel_e1 + "300,20260113,1.125,2,A,,,2.02601E+13,\n");
  EXPECT_THAT(Loaded(meter, no_options, {}, "E1").values, ElementsAre(1.125, 2));
  EXPECT_THAT(Loaded("OMIE - Mercado de electricidad,,,13/06/2026\n,1,2\nx,1.5,2.125\n").values,
              ElementsAre(1.5, 2.125));
}

TEST(OtherFormats, AreNamedWithTheWayToReadThem) {
  EXPECT_THAT(loading("PAR1\x15\x04PAR1"), IsRefusedWith("Parquet", "pandas.read_parquet"));
  EXPECT_THAT(Loaded("PAR1,x\n1,2\n").values, ElementsAre(2));
  EXPECT_THAT(loading("<?xml version=\"1.0\"?><feed/>"), IsRefusedWith("XML", "ENTSO-E"));
  EXPECT_THAT(loading("<!DOCTYPE html><html>"), IsRefusedWith("web page"));
}

}  // namespace
}  // namespace netwatt
