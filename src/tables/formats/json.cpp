// Chooses among the tables of a JSON file, and writes the choice as cells.

#include <fmt/format.h>

#include <algorithm>

#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/formats/formats.hpp"
#include "tables/formats/json_tables.hpp"
#include "tables/sheet/cell_time.hpp"
#include "tables/time/time_headers.hpp"

namespace netwatt {
namespace {

// A header such as [kW], or a log's [2026-01-31 ...], also opens with a bracket.
bool begins_as_json(std::string_view text) {
  Scanner scanner(text);
  const auto skip_spaces = [&] {
    scanner.take_while([](char c) { return c == ' ' || c == '\t' || c == '\n'; });
  };
  const auto is_one = [&](std::string_view marks) {
    return marks.find(scanner.peek()) != std::string_view::npos;
  };
  skip_spaces();
  const bool is_map = scanner.skip('{');
  if (!is_map && !scanner.skip('[')) return false;
  skip_spaces();
  if (is_map || is_one("{[\"]")) return is_one("\"'}{[]");
  if (!scanner.skip("null") && !scanner.skip("NaN")) {
    scanner.skip('-');
    if (scanner.take_digits().count == 0) return false;
    if (scanner.skip('.')) scanner.take_digits();
    if (scanner.skip('e') || scanner.skip('E'))
      scanner.take_while([](char c) { return is_digit(c) || c == '-' || c == '+'; });
  }
  skip_spaces();
  return scanner.skip(',') || (scanner.skip(']') && trim(scanner.rest()).empty());
}

// "data.0.prices" from "$.data[0].prices".
std::string plain_path(std::string_view written) {
  std::string path;
  if (written.starts_with('$')) written.remove_prefix(1);
  for (Scanner scanner(written); !scanner.at_end();) {
    if (scanner.skip("[*]") || scanner.skip("[]") || scanner.skip(']')) continue;
    const char c = scanner.take(1)[0];
    if (c != '.' && c != '[') {
      path += c;
    } else if (!path.empty()) {
      path += '.';
    }
  }
  return path;
}

std::vector<JsonTable> tables_of_numbers(std::vector<JsonTable> tables) {
  std::erase_if(tables,
                [](const JsonTable& table) { return table.series().empty() && !table.fault; });
  return tables;
}

std::string list_paths(const std::vector<JsonTable>& tables) {
  std::vector<std::string> paths;
  paths.reserve(tables.size());
  for (const JsonTable& table : tables) paths.push_back(quote(table.path));
  return join_names(paths);
}

// The longest table, unless another could be meant as well: one as long, or one with a series of
// the same name. Tables with times come before those without.
std::size_t choose_json_table(const std::vector<JsonTable>& tables, const Place& place) {
  const auto rank = [](const JsonTable& table) {
    return std::pair(table.is_timed() && table.rows.size() > 1, table.rows.size());
  };
  const auto best = std::ranges::max_element(tables, {}, rank);
  const std::set<std::string> series = best->series();
  std::vector<std::string> rivals;
  for (const JsonTable& table : tables) {
    const bool shares_a_name = std::ranges::any_of(
        table.series(), [&](const std::string& name) { return series.contains(name); });
    if (rank(table) == rank(*best) || (shares_a_name && table.is_timed() == best->is_timed()))
      rivals.push_back(quote(table.path));
  }
  if (rivals.size() > 1) {
    throw InputError(place, "the JSON has tables at " + join_names(rivals),
                     fmt::format("Choose one with the option path: {}, or join those that follow "
                                 "each other in time with path: [{}, {}].",
                                 rivals[0], rivals[0], rivals[1]));
  }
  return static_cast<std::size_t>(best - tables.begin());
}

// Nothing if the path leads to a list that is still empty, as tomorrow's prices are until noon.
std::optional<JsonTable> json_table_at(const JsonNode& root, const Value& path, const Place& file) {
  const Place& place = path.place().file ? path.place() : file;
  if (!path.is_text() && !path.is_number()) {
    throw InputError(place, "path holds " + path.describe(),
                     "Write the keys with dots between them, as in path: data.prices.");
  }
  const std::string keys = plain_path(path.text());
  JsonSearch search = find_json_tables(root, keys, file);
  if (!search.reached) {
    const auto all = tables_of_numbers(find_json_tables(root, "", file).tables);
    throw InputError(place,
                     fmt::format("{} has nothing at the path {}", file.text(), quote(path.text())),
                     all.empty() ? "It holds no table of numbers."
                                 : "It has tables at " + list_paths(all) + '.');
  }
  std::vector<JsonTable> tables = tables_of_numbers(std::move(search.tables));
  // A single record that holds a longer table only wraps it.
  const bool has_long_table =
      std::ranges::any_of(tables, [](const JsonTable& table) { return table.rows.size() > 1; });
  const auto is_exact = [&](const JsonTable& table) {
    return table.path == (search.reached->empty() ? "." : *search.reached) &&
           (table.rows.size() > 1 || !has_long_table);
  };
  if (std::ranges::any_of(tables, is_exact)) {
    std::erase_if(tables, [&](const JsonTable& table) { return !is_exact(table); });
  }
  if (tables.empty()) return std::nullopt;
  return std::move(tables[choose_json_table(tables, place)]);
}

void append_json_table(JsonTable part, JsonTable& whole) {
  if (part.fault) throw InputError(*part.fault);
  std::vector<std::size_t> positions;
  for (const JsonTable::Column& column : part.columns) {
    const std::size_t count = whole.columns.size();
    positions.push_back(whole.column_named(column.heading.name));
    if (positions.back() == count) whole.columns.back() = column;
  }
  for (JsonTable::Row& row : part.rows) {
    for (JsonTable::Cell& cell : row.cells) cell.column = positions[cell.column];
    whole.rows.push_back(std::move(row));
  }
  whole.path += (whole.path.empty() ? "" : ", ") + part.path;
  whole.zones.merge(part.zones);
  whole.units.merge(part.units);
}

void gather_zones(const JsonNode& node, std::set<std::string>& zones) {
  if (auto zone = node.is_map() ? zone_stated_in(node) : std::nullopt)
    zones.insert(std::move(*zone));
  for (const JsonNode& child : node.children) gather_zones(child, zones);
}

// The zone of the maps around the table, or else the only one that the file names.
std::optional<Zone> zone_of_json_table(const JsonTable& table, const JsonNode& root,
                                       const Place& file) {
  std::set<std::string> zones = table.zones;
  if (zones.size() > 1) {
    throw InputError(file,
                     fmt::format("the parts of {} are in the zones {}", quote(table.path),
                                 join_names(std::vector(zones.begin(), zones.end()))),
                     "Choose one part by its position in its list, from 0, as in path: 0.hourly.");
  }
  // PVGIS does not say that its times are in UTC.
  const JsonNode* inputs = root.find("inputs");
  if (inputs != nullptr && inputs->find("meteo_data") != nullptr) return Zone::named("UTC");
  if (zones.empty()) gather_zones(root, zones);
  return zones.size() == 1 ? Zone::named(*zones.begin()) : std::nullopt;
}

// The first complete time of a table counts, and keys have no order. So a start goes before any
// other time, such as when the record was made.
void put_start_first(JsonTable& table) {
  const auto first = std::ranges::find_if(table.columns, &JsonTable::Column::has_dates);
  const auto start = std::find_if(first, table.columns.end(), [](const JsonTable::Column& column) {
    return column.has_dates && names_a_start(column.heading.name);
  });
  if (start == first || start == table.columns.end()) return;
  std::iter_swap(first, start);
  const auto a = static_cast<std::size_t>(first - table.columns.begin());
  const auto b = static_cast<std::size_t>(start - table.columns.begin());
  std::swap(table.positions[first->heading.name], table.positions[start->heading.name]);
  for (JsonTable::Row& row : table.rows) {
    for (JsonTable::Cell& cell : row.cells)
      cell.column = cell.column == a ? b : cell.column == b ? a : cell.column;
  }
}

// The first time that the file calls a start.
std::string_view start_stated_in(const JsonNode& node) {
  const auto time = node.kind == JsonNode::Kind::text ? read_cell_time(node.text) : std::nullopt;
  if (time && time->start.date && names_a_start(node.key)) return node.text;
  for (const JsonNode& child : node.children) {
    if (const std::string_view start = start_stated_in(child); !start.empty()) return start;
  }
  return {};
}

OpenedFile write_json_table(const JsonTable& table, const Place& file) {
  const bool has_one_unit = table.units.size() == 1 && table.series().size() == 1;
  std::vector<Heading> headings;
  for (const JsonTable::Column& column : table.columns) {
    Heading& heading = headings.emplace_back(column.heading);
    if (has_one_unit && column.has_numbers && !column.is_inherited && heading.unit.empty())
      heading.unit = *table.units.begin();
  }
  TableWriter writer(file, headings);
  writer.expect_rows(table.rows.size());
  std::vector<std::string_view> cells;
  for (const JsonTable::Row& row : table.rows) {
    cells.assign(headings.size(), {});
    for (const JsonTable::Cell& cell : row.cells) {
      if (!cells[cell.column].empty() && cells[cell.column] != cell.text) {
        throw InputError(
            {file.file, row.line},
            fmt::format("this row has two values for {}", quote(headings[cell.column].name)),
            "Give them different keys.");
      }
      cells[cell.column] = cell.text;
    }
    for (const std::string_view cell : cells) writer.add_cell(cell);
    writer.end_row(row.line);
  }
  OpenedFile opened = std::move(writer).finish("JSON");
  opened.description.add("path", table.path);
  return opened;
}

}  // namespace

std::optional<OpenedFile> read_json_table(std::string_view text, const Place& file,
                                          std::span<const Value> paths) {
  if (!begins_as_json(text)) return std::nullopt;
  check_document_size(text, file);
  const JsonNode root = parse_json_tree(text, file);
  JsonTable table;
  std::vector<JsonTable> others;
  for (const Value& path : paths) {
    if (auto part = json_table_at(root, path, file)) append_json_table(std::move(*part), table);
  }
  if (paths.empty()) others = tables_of_numbers(find_json_tables(root, "", file).tables);
  if (!others.empty()) {
    const auto chosen =
        others.begin() + static_cast<std::ptrdiff_t>(choose_json_table(others, file));
    append_json_table(std::move(*chosen), table);
    others.erase(chosen);
  }
  if (table.rows.empty()) {
    throw InputError(
        file,
        fmt::format("the JSON holds no table of numbers{}: it begins {}",
                    paths.empty() ? "" : " at the path " + quote(paths[0].text()),
                    quote(trim(text.substr(0, 200)))),
        "A table is a list of records, lists of equal length, or a map whose keys are times.");
  }
  put_start_first(table);
  OpenedFile opened = write_json_table(table, file);
  opened.facts.zone = zone_of_json_table(table, root, file);
  if (!table.is_timed()) opened.facts.unused_start = start_stated_in(root);
  if (!others.empty()) {
    opened.facts.other_columns = fmt::format("This is the table at {}; the option path chooses {}.",
                                             quote(table.path), list_paths(others));
  }
  return opened;
}

}  // namespace netwatt
