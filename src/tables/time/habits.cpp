#include "tables/time/habits.hpp"

#include <algorithm>

#include "base/scanner.hpp"
#include "tables/sheet/words.hpp"
#include "tables/time/titles.hpp"

namespace netwatt {

std::optional<Habit> habit_of_source(const Sheet& sheet, std::size_t column,
                                     std::string_view time) {
  const std::vector<std::string>& headers = sheet.names().headers();
  const auto has_column = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::any_of(headers,
                               [&](const std::string& each) { return is_one_of(each, names); });
  };
  const auto has_title = [&](std::string_view word) {
    return std::ranges::any_of(rows_of_titles(sheet), [&](std::size_t row) {
      return has_word(sheet.cells().at(row, 0), {word});
    });
  };
  const auto digits = std::ranges::count_if(time, is_digit);

  // PVGIS, the European Commission's solar data: 20260613:0810.
  if (time.size() == 13 && time[8] == ':' && digits == 12 &&
      (has_column({"P", "G(i)", "Gb(i)", "G(h)", "H_sun", "T2m", "WS10m"}) || has_title("pvgis"))) {
    return Habit{.zone = "UTC"};
  }
  // AEMO, Australia's market operator.
  if (headers[column] == "SETTLEMENTDATE" && time.find(':') != std::string_view::npos &&
      has_column({"RRP", "REGIONID", "DUID", "TOTALDEMAND"})) {
    return Habit{"+10:00", Stamps::end};
  }
  // DWD, the German weather service, by the hour or finer: 2026061308.
  if (headers[column] == "MESS_DATUM" && digits > 8 && has_column({"STATIONS_ID"}))
    return Habit{.zone = "UTC"};
  // The load curve of Enedis, the French grid operator.
  if (headers[column] == "Horodate" && has_title("prm")) return Habit{.stamps = Stamps::end};
  return std::nullopt;
}

}  // namespace netwatt
