#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <random>

#include "netwatt/report.hpp"
#include "report/digest.hpp"
#include "report/network_map.hpp"
#include "report/packing.hpp"
#include "report/thinning.hpp"

namespace netwatt::report {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsSupersetOf;
using testing::Not;

constexpr std::size_t five_megabytes = 5'000'000;

std::vector<double> noise(int length, unsigned seed) {
  std::mt19937 engine(seed);
  std::vector<double> values(length);
  for (double& value : values) value = static_cast<double>(engine() % 1000) / 1000;
  return values;
}

// A result that is put together by hand, so that it can be large without being solved.
struct Draft {
  explicit Draft(int periods) {
    std::vector<Seconds> edges(periods + 1);
    for (int t = 0; t <= periods; ++t) edges[t] = Seconds{900} * t;
    result.time = Timeline(edges, Zone(), true);
    result.status = Status::optimal;
  }

  void add(const std::string& name, const std::string& type, const std::string& net, double size) {
    result.devices.push_back({name, type, {name}, {net}});
    result.power.set(name, course(size));
    result.price.set(net, course(1));
  }

  void link(const std::string& name, const std::string& from, const std::string& to, double flow) {
    result.devices.push_back({name, "line", {name + ".from", name + ".to"}, {from, to}});
    result.power.set(name + ".from", std::vector<double>(result.time.size(), flow));
    result.power.set(name + ".to", std::vector<double>(result.time.size(), -flow));
    result.band.set(name + ".from", {{-1}, {1}});
  }

  std::vector<double> course(double size) {
    std::vector<double> values = noise(result.time.size(), ++seed);
    for (double& value : values) value = size * (1 + value);
    return values;
  }

  std::vector<std::string> group_names(std::size_t most) const {
    const Survey survey(result);
    std::vector<int> all(result.devices.size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<std::string> names;
    for (const DeviceGroup& group : survey.group(all, most)) names.push_back(group.name);
    return names;
  }

  Result result;
  unsigned seed = 0;
};

TEST(Thinning, KeepsThePeaksOfEverySeriesAndBothEnds) {
  std::vector<double> first = noise(100'000, 1);
  std::vector<double> second = noise(100'000, 2);
  first[31'337] = 2;
  first[77'001] = -1;
  second[31'338] = 3;
  second[500] = NAN;
  const std::vector<std::span<const double>> series = {first, second};
  const std::vector<int> kept = keep_peaks(series, 1000);
  EXPECT_LE(kept.size(), 1000);
  EXPECT_GE(kept.size(), 500);
  EXPECT_THAT(kept, IsSupersetOf({0, 31'337, 31'338, 77'001, 99'999}));
  EXPECT_TRUE(std::is_sorted(kept.begin(), kept.end()));
}

TEST(Thinning, LeavesWhatFits) {
  const std::vector<double> values = {1, 1, 1};
  const std::vector<std::span<const double>> series = {values};
  EXPECT_THAT(keep_peaks(series, 3), ElementsAre(0, 1, 2));
}

TEST(Grouping, MergesCopiesOnlyWhereThereIsNoRoom) {
  Draft draft(4);
  for (const char* home : {"ann", "bo", "cy"}) {
    draft.add(std::string("homes/") + home + "/battery", "storage", "street", 1);
  }
  draft.add("grid", "grid_tie", "street", -3);
  EXPECT_THAT(draft.group_names(2), ElementsAre("homes/*/battery (3)", "grid"));
  EXPECT_THAT(draft.group_names(4),
              ElementsAre("homes/ann/battery", "homes/bo/battery", "homes/cy/battery", "grid"));
}

TEST(Grouping, KeepsALargeDeviceApartFromItsFamily) {
  Draft draft(4);
  for (int g = 0; g < 100; ++g) {
    draft.add("gen" + std::to_string(g), "generator", "bus", g == 42 ? -100 : -1);
  }
  EXPECT_THAT(draft.group_names(5), ElementsAre("other gen* (99)", "gen42"));
}

TEST(Grouping, FoldsTheSmallestUnlikeNamesByType) {
  Draft draft(4);
  double size = 1;
  for (const char* name : {"wren", "owl", "kite", "swan"}) {
    draft.add(name, "generator", "bus", size *= 10);
  }
  EXPECT_THAT(draft.group_names(3), ElementsAre("other generator (2)", "kite", "swan"));
}

TEST(Zones, AreCutAtTheLinkOfMostContrast) {
  Draft draft(1);
  for (int n = 0; n < 7; ++n) {
    draft.link("line" + std::to_string(n), "n" + std::to_string(n), "n" + std::to_string(n + 1), 0);
  }
  EXPECT_THAT(zones_of_nets(Survey(draft.result), {0, 0, 0, 1, 0, 0, 0}, 2),
              ElementsAre(0, 0, 0, 0, 1, 1, 1, 1));
}

TEST(Packing, WritesLittleEndianFloatsAndNoAngleBracket) {
  // 1.0f is 00 00 80 3F, and three of them are AACAPwAAgD8AAIA/ in base 64.
  EXPECT_THAT(embedded_json(std::vector<double>(18, 1)), HasSubstr("\"AACAPwAAgD8AAIA/AACAPw"));
  EXPECT_EQ(embedded_json("</script>"), R"("\u003c/script>")");
}

TEST(Packing, ShrinksDetailsAroundTheirPeaks) {
  std::vector<double> truth = noise(200'000, 3);
  truth[123'456] = 9;
  const Value shrunk = shrink({{"truth", truth}, {"method", "markov"}}, 5000);
  const auto at = shrunk["truth"]["at"].numbers();
  EXPECT_LE(2 * at.size(), 5000);
  EXPECT_THAT(std::vector<double>(at.begin(), at.end()), Contains(123'456));
  EXPECT_EQ(shrunk["method"].text(), "markov");
}

TEST(Numbers, ReadAsPeopleWriteThem) {
  EXPECT_EQ(readable(6684817.3236), "6,684,817");
  EXPECT_EQ(readable(-0.508637), "-0.50864");
  EXPECT_EQ(readable_money(3539.5), "3539.50");
  EXPECT_EQ(readable_money(-40819.004), "-40,819.00");
  EXPECT_EQ(readable_among(-0.001, 500), "0.00");
}

TEST(LargeResults, AYearOfManyDevicesStaysSmall) {
  Draft draft(35'040);
  for (int d = 0; d < 12; ++d) {
    const std::string name(1, static_cast<char>('a' + d));
    draft.add(name, "storage", "net" + std::to_string(d % 4), 1);
    draft.result.state.set(name + ".energy", draft.course(5));
    draft.result.state_unit.set(name + ".energy", "kWh");
  }
  draft.result.details = {{"forecasts", {{"meter.load", {{"truth", noise(500'000, 4)}}}}}};
  EXPECT_LT(to_html(draft.result).size(), five_megabytes);
}

TEST(LargeResults, TenThousandHomesStaySmallAndShort) {
  Draft draft(48);
  for (int h = 0; h < 10'000; ++h) {
    const std::string home = "homes/h" + std::to_string(h);
    draft.add(home + "/house", "fixed_load", home + "/inside", 1);
    draft.link(home + "/cable", "street", home + "/inside", 0.5);
    draft.result.metrics.set(home + "/cable.peak", h);
  }
  draft.add("grid", "grid_tie", "street", -1e4);
  EXPECT_LT(to_html(draft.result).size(), five_megabytes / 10);
  const std::string text = to_text(draft.result);
  EXPECT_LT(std::count(text.begin(), text.end(), '\n'), 40);
  EXPECT_THAT(text, HasSubstr("homes/*/house (10000)"));
}

TEST(LargeResults, NineThousandBusesStaySmall) {
  constexpr int side = 95;
  Draft draft(24);
  const auto bus = [](int n) { return "bus" + std::to_string(n); };
  for (int n = 0; n < side * side; ++n) {
    draft.add("load" + std::to_string(n), "fixed_load", bus(n), 1);
    if (n % side > 0) draft.link("east" + std::to_string(n), bus(n - 1), bus(n), n % 50 ? 0.5 : 1);
    if (n >= side) draft.link("south" + std::to_string(n), bus(n - side), bus(n), 0.5);
  }
  EXPECT_LT(to_html(draft.result).size(), five_megabytes / 10);
  EXPECT_EQ(network_data(Survey(draft.result), 60'000)["nodes"].size(), 40);
}

TEST(TextSummary, LetsNoNameControlTheTerminal) {
  Draft draft(2);
  draft.add("a\x1b[2Jb\xC2\x9B", "fixed_load", "x\ny", 1);
  const std::string text = to_text(draft.result);
  EXPECT_THAT(text, HasSubstr("a?[2Jb? "));
  EXPECT_THAT(text, HasSubstr("x?y"));
  EXPECT_THAT(text, Not(HasSubstr("\x1b")));
}

}  // namespace
}  // namespace netwatt::report
