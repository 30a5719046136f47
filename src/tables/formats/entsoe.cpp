// Documents of ENTSO-E's Transparency Platform (IEC 62325-451). A TimeSeries has Periods, each with
// a start, a resolution and numbered Points. ENTSO-E, "The introduction of different time series
// possibilities (CurveType) within ENTSO-E electronic documents", says what an omitted point means.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <pugixml.hpp>

#include "base/calendar.hpp"
#include "base/text.hpp"
#include "tables/formats/formats.hpp"
#include "tables/formats/series_table.hpp"
#include "tables/formats/xml.hpp"
#include "tables/sheet/cell_number.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

// What tells one series from another, by the element that says it. Numbers that change from day to
// day, such as a TimeSeries' own, do not.
using Traits = std::map<std::string, std::string>;

void add_traits(pugi::xml_node parent, Traits& traits) {
  for (const pugi::xml_node node : parent) {
    const std::string name(local_name(node.name()));
    const std::string value(trim(node.child_value()));
    if (name == "MktPSRType") {
      traits["type"] = trim(child_named(node, "psrType").child_value());
      const pugi::xml_node plant = child_named(node, "PowerSystemResources");
      if (plant) traits["unit"] = trim(child_named(plant, "mRID").child_value());
    } else if (name == "inBiddingZone_Domain.mRID" || name == "outBiddingZone_Domain.mRID") {
      traits["zone"] = value;
      traits["way"] = name.starts_with("in") ? "generation" : "consumption";
    } else if (name.starts_with("classificationSequence")) {
      traits["sequence"] = "sequence_" + value;
    } else if (name.ends_with("Domain.mRID") || name.ends_with("Resource.mRID") ||
               name.ends_with(".direction") || name.ends_with(".category") ||
               name.ends_with("Agreement.type") || name.ends_with("Type") ||
               name.ends_with("Unit.name")) {
      if (name != "curveType") traits[name] = value;
    }
  }
}

std::string unit_of_value(const std::string& element, Traits traits) {
  const auto spelled = [&](const std::string& kind) {
    const std::string code =
        traits[kind + "_Measure_Unit.name"] + traits[kind + "_Measurement_Unit.name"];
    return code == "MAW"   ? "MW"
           : code == "MWH" ? "MWh"
           : code == "KWT" ? "kW"
           : code == "KWH" ? "kWh"
                           : code;
  };
  if (!element.ends_with("amount")) return spelled("quantity");
  const std::string per = spelled("price");
  return traits["currency_Unit.name"] + (per.empty() ? "" : '/' + per);
}

// "PT15M", "PT1H", "P1D", "P1M".
std::optional<Duration> read_resolution(std::string_view text) {
  constexpr std::array<std::array<std::string_view, 3>, 7> forms{{{"PT", "S", "s"},
                                                                  {"PT", "M", "min"},
                                                                  {"PT", "H", "h"},
                                                                  {"P", "D", "d"},
                                                                  {"P", "W", "w"},
                                                                  {"P", "M", "mo"},
                                                                  {"P", "Y", "y"}}};
  for (const auto& [start, end, unit] : forms) {
    if (!text.starts_with(start) || !text.ends_with(end) || text.size() > 8) continue;
    const std::string_view count = text.substr(start.size(), text.size() - start.size() - 1);
    const auto step = parse_duration(fmt::format("{}{}", count, unit));
    return step && step->seconds >= 1 ? step : std::nullopt;
  }
  return std::nullopt;
}

// Days and months are those of the area, whose midnight the period starts at.
Zone calendar_starting_at(Seconds start) {
  for (const char* name : {"Europe/Brussels", "Europe/Athens", "Europe/Lisbon"}) {
    const auto zone = Zone::named(name);
    if (zone && time_of_day(zone->clock(start)) == 0) return *zone;
  }
  return {};
}

class EntsoeReader {
 public:
  EntsoeReader(std::string_view text, Place file) : file_(std::move(file)) {
    check_document_size(text, file_);
    for (std::size_t at = 0; (at = text.find('\n', at)) != std::string_view::npos; ++at) {
      line_ends_.push_back(static_cast<std::ptrdiff_t>(at));
    }
    const auto parsed =
        document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      throw InputError({file_.file, line_at(parsed.offset)},
                       fmt::format("the XML is damaged ({})", parsed.description()),
                       "Download the file again.");
    }
  }

  OpenedFile read() {
    const pugi::xml_node root = document_.document_element();
    for (const pugi::xml_node series : root) {
      if (local_name(series.name()) != "TimeSeries" || text_of(series, "cancelledTS") == "A01")
        continue;
      Traits traits{{"sequence", "sequence_1"}};
      add_traits(series, traits);
      for (const pugi::xml_node period : series) {
        if (local_name(period.name()) == "Period")
          read_period(period, traits, holds_points(series));
      }
    }
    if (series_.empty()) {
      const std::string_view reason = text_of(child_named(root, "Reason"), "text");
      throw InputError(
          file_,
          "this answer of ENTSO-E holds no series" +
              (reason.empty() ? "" : ", but says " + quote(reason)),
          "Ask for prices, load, generation or flows, and check the area and the dates.");
    }
    std::vector<ListedSeries> series = named_series();
    const std::size_t count = series.size();
    OpenedFile opened = table_of_series(std::move(series), file_, "ENTSO-E",
                                        Zone::named("UTC").value_or(Zone()), false);
    if (count > 1) {
      opened.facts.other_columns = fmt::format(
          "The document has {} series, and each name ends with what sets it apart.", count);
    }
    return opened;
  }

 private:
  // The element that holds the values, and the series' traits.
  using Key = std::pair<std::string, Traits>;

  int line_at(std::ptrdiff_t offset) const {
    return static_cast<int>(std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin()) + 1;
  }
  static std::string_view text_of(pugi::xml_node parent, std::string_view name) {
    return trim(child_named(parent, name).child_value());
  }
  [[noreturn]] void refuse(pugi::xml_node parent, std::string_view name,
                           std::string_view rule) const {
    const pugi::xml_node node = child_named(parent, name);
    throw InputError(
        {file_.file, line_at((node ? node : parent).offset_debug())},
        fmt::format("{} is {}, but must be {}", name, quote(text_of(parent, name)), rule),
        "Download the file again, or take the data as CSV.");
  }

  // Under the curve type A03 a point holds until the next, and under A01 an omitted one is a gap.
  bool holds_points(pugi::xml_node series) const {
    const std::string_view type = text_of(series, "curveType");
    if (!is_one_of(type, {"", "A01", "A02", "A03"})) refuse(series, "curveType", "A01, A02 or A03");
    return type == "A03";
  }

  Seconds moment_of(pugi::xml_node interval, std::string_view name) const {
    const auto stamp = parse_stamp(text_of(interval, name));
    if (!stamp) refuse(interval, name, "a time such as 2026-01-31T23:00Z");
    return stamp->moment(Zone());
  }

  void read_period(pugi::xml_node period, const Traits& traits, bool points_hold) {
    const pugi::xml_node interval = child_named(period, "timeInterval");
    const Seconds start = moment_of(interval ? interval : period, "start");
    const Seconds end = moment_of(interval ? interval : period, "end");
    const std::string resolution(text_of(period, "resolution"));
    const auto step = read_resolution(resolution);
    if (!step) refuse(period, "resolution", "a length such as PT15M");
    const Zone calendar = step->days + step->months > 0 ? calendar_starting_at(start) : Zone();
    const auto edge = [&](std::int64_t count) { return advance(start, *step, count, calendar); };

    std::multimap<std::int64_t, pugi::xml_node> points;  // By their position from 0.
    for (const pugi::xml_node point : period) {
      if (local_name(point.name()) != "Point") continue;
      const double position = read_plain_number(text_of(point, "position")).value_or(0) - 1;
      if (!(position >= 0 && (position - 1) * step->seconds < static_cast<double>(end - start)) ||
          position != std::floor(position) || edge(std::llround(position)) >= end) {
        refuse(point, "position", "a count from 1 that lies within its period");
      }
      points.emplace(std::llround(position), point);
    }
    for (const auto& [position, point] : points) {
      const auto next = points.upper_bound(position);
      const Seconds until = !points_hold           ? std::min(edge(position + 1), end)
                            : next == points.end() ? end
                                                   : edge(next->first);
      count_values(static_cast<double>(until - edge(position)) / step->seconds *
                   static_cast<double>(std::distance(point.begin(), point.end()) - 1));
      Traits own = traits;
      add_traits(point, own);
      const int line = line_at(point.offset_debug());
      for (const pugi::xml_node node : point) {
        const std::string name(local_name(node.name()));
        if (!name.ends_with("amount") && !name.ends_with("uantity")) continue;
        const auto value = read_plain_number(trim(node.child_value()));
        if (!value && !is_missing(trim(node.child_value()))) refuse(point, name, "a number");
        auto& pieces = series_[{name, own}][resolution];
        for (std::int64_t k = position; edge(k) < until; ++k) {
          pieces.push_back({edge(k), std::min(edge(k + 1), until), value.value_or(NAN), line});
        }
      }
    }
  }

  void count_values(double more) {
    values_ += more;
    if (values_ <= limits::periods) return;
    throw InputError(
        file_, fmt::format("the document has more than the limit of {} values", limits::periods),
        "Download a shorter time.");
  }

  // A series that comes in two resolutions with different values, as the prices of two auctions
  // may, is two series.
  std::vector<ListedSeries> named_series() {
    std::map<std::string, std::map<std::string, std::map<std::string, std::size_t>>> tallies;
    std::map<std::string, std::size_t> counts;
    for (const auto& [key, resolutions] : series_) {
      ++counts[key.first];
      for (const auto& [trait, value] : key.second) ++tallies[key.first][trait][value];
    }
    std::vector<ListedSeries> named;
    for (auto& [key, resolutions] : series_) {
      const auto& [element, traits] = key;
      ListedSeries whole{{element, unit_of_value(element, traits)}};
      whole.holds_amounts = whole.heading.unit == "MWh" || whole.heading.unit == "kWh";
      for (const auto& [trait, value] : traits) {
        const bool is_other_auction = trait == "sequence" && value != "sequence_1";
        if (is_other_auction || tallies[element][trait][value] < counts[element])
          whole.heading.name += '.' + value;
      }
      for (const auto& [resolution, pieces] : resolutions) {
        whole.pieces.insert(whole.pieces.end(), pieces.begin(), pieces.end());
      }
      if (resolutions.size() == 1 || !contradicts_itself(whole)) {
        named.push_back(std::move(whole));
        continue;
      }
      for (auto& [resolution, pieces] : resolutions) {
        named.push_back({{whole.heading.name + '.' + resolution, whole.heading.unit},
                         whole.holds_amounts,
                         std::move(pieces)});
      }
    }
    return named;
  }

  Place file_;
  std::vector<std::ptrdiff_t> line_ends_;
  pugi::xml_document document_;
  std::map<Key, std::map<std::string, std::vector<ListedSeries::Piece>>> series_;  // By resolution.
  double values_ = 0;
};

}  // namespace

std::optional<OpenedFile> read_entsoe(std::string_view text, const Place& file) {
  const std::string_view start = trim(text.substr(0, 1000));
  if (!start.starts_with('<') || start.find("_MarketDocument") == std::string_view::npos)
    return std::nullopt;
  return EntsoeReader(text, file).read();
}

}  // namespace netwatt
