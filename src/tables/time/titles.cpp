#include "tables/time/titles.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

constexpr std::size_t most_title_rows = 400;
constexpr std::size_t most_title_cells = 64;

bool speaks_of_zone(std::string_view text) {
  return has_word(text, {"zone", "timezone", "tz", "zeitzone", "tijdzone", "fuseau", "times",
                         "timestamps", "reference"});
}

// 12:00, but not +01:00.
bool holds_time_of_day(std::string_view text) {
  for (std::size_t at = text.find(':'); at != std::string_view::npos; at = text.find(':', at + 1)) {
    if (at < 1 || at + 1 == text.size() || !is_digit(text[at - 1]) || !is_digit(text[at + 1]))
      continue;
    const std::size_t before = text.find_last_not_of("0123456789", at - 1);
    if (before == std::string_view::npos || (text[before] != '+' && text[before] != '-'))
      return true;
  }
  return false;
}

std::optional<StatedZone> zone_of_offset(double seconds) {
  if (!(std::abs(seconds) <= 14 * seconds_per_hour)) return std::nullopt;
  const auto zone = Zone::named(format_offset(std::llround(seconds)));
  return zone ? std::optional(StatedZone{*zone}) : std::nullopt;
}

// The cell that says what another is: the one above it in a row of keys, or else to its left.
std::string_view key_of(const Cells& cells, std::size_t row, std::size_t column) {
  if (row > 0 && cells.extent(row - 1) > 2 && cells.extent(row - 1) >= cells.extent(row))
    return cells.at(row - 1, column);
  const std::string_view left = column > 0 ? cells.at(row, column - 1) : std::string_view();
  return row == 0 || (!left.empty() && !read_plain_number(left)) ? left : cells.at(row - 1, column);
}

// Of "time in UTC, local_time in Europe/Berlin", each half speaks for itself.
std::vector<std::string_view> clauses_of(std::string_view cell) {
  std::vector<std::string_view> clauses;
  for (cell = cell.substr(0, 1000); !cell.empty();) {
    const std::size_t length = std::min(cell.find_first_of(",;|"), cell.size());
    clauses.push_back(trim(cell.substr(0, length)));
    cell.remove_prefix(std::min(length + 1, cell.size()));
  }
  return clauses;
}

}  // namespace

RowNumbers rows_of_titles(const Sheet& sheet) {
  RowNumbers rows(std::min(sheet.title_rows(), most_title_rows));
  std::iota(rows.begin(), rows.end(), 0);
  const std::size_t end = sheet.block_count() > 0 ? 0 : sheet.cells().rows();
  for (std::uint32_t row = sheet.body().back() + 1; row < end && rows.size() < most_title_rows;
       ++row)
    rows.push_back(row);
  return rows;
}

std::vector<TitleZone> zones_in_titles(const Sheet& sheet, bool of_local_times) {
  const Cells& cells = sheet.cells();
  std::vector<TitleZone> found;
  for (const std::size_t row : rows_of_titles(sheet)) {
    bool is_note = false;
    for (std::size_t column = 0; column < std::min(cells.width(row), most_title_cells); ++column) {
      const std::string_view cell = cells.at(row, column);
      const std::string_view key = key_of(cells, row, column);
      is_note = is_note || names_a_note(cell);
      const auto number = read_plain_number(cell);
      // Open-Meteo keeps this offset for all rows, whatever zone it names beside it.
      if (const auto zone =
              key == "utc_offset_seconds" && number ? zone_of_offset(*number) : std::nullopt) {
        return {{*zone, cells.place(row), std::string(cell)}};
      }
      const bool is_in_hours = number && is_one_of(loose_form(key), {"timezone", "utcoffset"});
      for (const std::string_view clause : clauses_of(cell)) {
        const auto stated =
            is_in_hours ? zone_of_offset(*number * seconds_per_hour) : zone_named_in(clause);
        const bool is_bare = clause.find(' ') == std::string_view::npos;
        const bool is_local = names_local_time(clause) || (is_bare && names_local_time(key));
        const bool is_explicit = speaks_of_zone(clause) || speaks_of_zone(key);
        if (!stated || is_local != of_local_times || (is_note && !is_explicit)) continue;
        const bool stands_alone = is_bare && clause == cell && cells.extent(row) == 1;
        const bool is_of_times = is_in_hours || stands_alone || names_a_time(clause) ||
                                 (is_bare && names_a_time(key)) || clause.ends_with(')') ||
                                 clause.ends_with(']') || has_word(clause, {"in", "hour", "uur"});
        found.push_back({*stated, cells.place(row), std::string(clause),
                         is_explicit || (is_of_times && !holds_time_of_day(clause))});
      }
    }
  }
  return found;
}

bool titles_say_times_are_ends(const Sheet& sheet) {
  return std::ranges::any_of(rows_of_titles(sheet), [&](std::size_t row) {
    const std::string_view text = sheet.cells().at(row, 0);
    return words_of(text).size() > 4 && !names_a_start(text) && has_word(text, {"end", "ending"}) &&
           has_word(text, {"interval", "intervals", "period", "hour"}) &&
           has_word(text,
                    {"time", "times", "timestamp", "timestamps", "stamps", "stamped", "hours"}) &&
           !holds_time_of_day(text);
  });
}

}  // namespace netwatt
