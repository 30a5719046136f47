// Where the common integrations keep their numbers, and in which units.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "service/sources/fetching.hpp"
#include "service/sources/lists.hpp"
#include "service/sources/payloads.hpp"

namespace netwatt::service {
namespace {

struct KnownList {
  const char* attribute;
  const char* unit = nullptr;  // By default the entity's.
};

// Earlier lists give way to later ones, so that published prices replace a forecast of them.
constexpr std::array<KnownList, 8> known_lists{{
    {"forecast"},                // Energi Data Service
    {"raw_today"},               // Nord Pool and Energi Data Service
    {"raw_tomorrow"},            //
    {"prices"},                  // ENTSO-e
    {"rates", "GBP/kWh"},        // Octopus Energy
    {"forecasts"},               // Amber
    {"detailedForecast", "kW"},  // Solcast
    {"watts", "W"},              // Forecast.Solar and Open-Meteo Solar
}};

void overlay_rows(std::vector<Row>& rows, const std::vector<Row>& later) {
  if (later.empty()) return;
  std::erase_if(rows, [&](const Row& row) {
    return row.start < later.back().end && row.end > later.front().start;
  });
  rows.insert(rows.end(), later.begin(), later.end());
}

std::string unit_of_entity(const Value& attributes) {
  const std::string unit = attributes["unit_of_measurement"].text();
  const bool is_in_cents =
      attributes["price_in_cents"].number() + attributes["use_cent"].number() > 0;
  const std::size_t slash = unit.find('/');
  return is_in_cents && slash != std::string::npos ? "ct" + unit.substr(slash) : unit;
}

std::optional<Reading> lists_in(const Value& attributes, const SourceSettings& source,
                                const Zone& zone) {
  std::optional<Reading> reading;
  for (const auto& [name, unit] : known_lists) {
    const std::string_view attribute = name;
    const Value& list = attributes[attribute];
    if (!source.attribute.empty() && source.attribute != attribute) continue;
    if (!list.is_list() && !list.is_map()) continue;
    if (list.size() > 0 && !is_timed_list(list, zone)) continue;
    if (!reading) reading.emplace();
    reading->unit = unit != nullptr ? unit : unit_of_entity(attributes);
    if (attribute == "raw_tomorrow" && attributes["tomorrow_valid"].text() == "false") continue;
    overlay_rows(reading->rows, attribute == "watts" ? rows_between_moments(list, zone)
                                                     : rows_of_list(list, source.column, zone));
  }
  return reading;
}

// The one list that an answer holds, at whatever depth.
Value only_list_in(const Value& answer, const Zone& zone) {
  if (is_timed_list(answer, zone) || !answer.is_map()) return answer;
  std::vector<std::string> keys;
  for (const Entry& entry : answer.entries()) {
    if (entry.value.is_list() || entry.value.is_map()) keys.push_back(entry.key);
  }
  if (keys.size() > 1) {
    throw InputError({}, "the answer holds several lists",
                     fmt::format("Choose one of {} with path.", join_names(keys)));
  }
  return keys.empty() ? answer : only_list_in(answer[keys.front()], zone);
}

}  // namespace

Reading reading_of_entity(const Value& entity, const SourceSettings& source, bool takes_lists,
                          const Zone& zone) {
  const Value& attributes = entity["attributes"];
  const std::string state = entity["state"].text();
  if (state == "unavailable") throw InputError({}, "it is unavailable");
  if (takes_lists) {
    if (auto lists = lists_in(attributes, source, zone)) return *lists;
    // Amber's present price, which its list of forecasts leaves out.
    if (attributes.find("per_kwh") != nullptr && source.addresses.size() > 1) {
      return {.rows = rows_of_list(Value::list({attributes}), source.column, zone),
              .unit = unit_of_entity(attributes)};
    }
  }
  if (!source.attribute.empty()) {
    Reading reading = reading_of(at_path(attributes, source.attribute), source.column, zone);
    // A number among the attributes need not be in the unit of the state.
    if (reading.unit.empty()) {
      reading.unit = reading.number ? attributes[source.attribute + "_unit"].text()
                                    : unit_of_entity(attributes);
    }
    return reading;
  }
  Reading reading = reading_of(state, {}, zone);
  reading.unit = unit_of_entity(attributes);
  const std::string state_class = attributes["state_class"].text();
  reading.counting = state_class == "total" ? Reading::Counting::balance
                     : state_class == "total_increasing" || source.is_cumulative
                         ? Reading::Counting::meter
                         : Reading::Counting::level;
  reading.cycle = attributes["last_reset"].text();
  return reading;
}

Reading reading_of_answer(const Value& answer, const SourceSettings& source, const Zone& zone) {
  const Value chosen = at_path(answer, source.path);
  if (auto lists = lists_in(chosen, source, zone); lists && !lists->unit.empty()) return *lists;
  const Value list = only_list_in(chosen, zone);
  if (list.size() == 0 && (list.is_list() || list.is_map())) return {};
  Reading reading = reading_of(list, source.column, zone);
  const std::string& action = source.addresses.front();
  const std::string currency = source.data["currency"].text();
  if (action.starts_with("nordpool."))
    reading.unit = (currency.empty() ? "money" : currency) + "/MWh";
  if (action == "tibber.get_prices") reading.unit = "money/kWh";
  return reading;
}

}  // namespace netwatt::service
