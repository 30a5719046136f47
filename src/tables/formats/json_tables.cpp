#include "tables/formats/json_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/calendar.hpp"
#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/sheet/cell_number.hpp"
#include "tables/sheet/cell_time.hpp"
#include "tables/sheet/words.hpp"
#include "tables/time/time_headers.hpp"

namespace netwatt {
namespace {

// Seconds or milliseconds since 1970, in the years 2001 to 2096.
bool is_epoch(std::string_view text) {
  return (text.size() == 10 || text.size() == 13) && text[0] <= '3' &&
         std::ranges::all_of(text, is_digit);
}

bool is_dated(std::string_view text) {
  if (is_epoch(text)) return true;
  const auto time = read_cell_time(text);
  return time && time->start.date;
}

// A number is a date only if its name says so.
bool is_dated(std::string_view text, std::string_view name) {
  return (!read_plain_number(text) || names_a_time(name)) && is_dated(text);
}

bool is_flat(const JsonNode& node) {
  return std::ranges::all_of(node.children, &JsonNode::is_scalar);
}

bool holds_scalars(const JsonNode& node) {
  return node.is_list() && !node.children.empty() && is_flat(node);
}

bool holds_times(const JsonNode& node) {
  return holds_scalars(node) && is_dated(node.children[0].text, node.key);
}

bool is_keyed_by_time(const JsonNode& node) {
  const auto has_time = [](const JsonNode& child) {
    const auto time = read_cell_time(child.key);
    return is_epoch(child.key) || (time && time->start.date);
  };
  return node.is_map() && !node.children.empty() && std::ranges::all_of(node.children, has_time);
}

// As pandas writes a column: {"0": ..., "1": ...}.
bool is_keyed_by_position(const JsonNode& node) {
  std::size_t position = 0;
  return node.is_map() && !node.children.empty() &&
         std::ranges::all_of(node.children, [&](const JsonNode& child) {
           return child.key == std::to_string(position++);
         });
}

bool is_keyed(const JsonNode& node) { return is_keyed_by_time(node) || is_keyed_by_position(node); }

bool is_keyed_column(const JsonNode& node) { return is_flat(node) && is_keyed(node); }

std::string joined_path(const std::string& path, const std::string& key) {
  return path.empty() ? key : path + '.' + key;
}

// What is left of a path after its first key, if that is `key`.
std::optional<std::string_view> path_after(std::string_view path, std::string_view key) {
  if (path == key) return std::string_view();
  if (!path.starts_with(key) || path[key.size()] != '.') return std::nullopt;
  return path.substr(key.size() + 1);
}

class JsonTableFinder {
 public:
  explicit JsonTableFinder(Place file) : file_(std::move(file)) {}

  JsonSearch find(const JsonNode& root, std::string_view path) && {
    visit(root, {.rest = path});
    return std::move(found_);
  }

 private:
  using Field = std::pair<std::string, std::string_view>;
  using NamedNode = std::pair<std::string, const JsonNode*>;

  // What is known on the way down to a node.
  struct Way {
    std::string path;
    std::string_view rest;  // Of the path that was asked for.
    std::vector<Field> inherited;
    std::optional<std::string> zone;
    std::string_view unit;
    const JsonNode* column_units = nullptr;  // A map, as Open-Meteo's hourly_units.
    const JsonNode* column_names = nullptr;  // For a list of rows,
    const JsonNode* row_times = nullptr;     // as pandas' columns and index.
    bool is_item = false;                    // One of several in a list.
  };

  static constexpr std::size_t most_inherited = 16;
  static constexpr std::size_t longest_path = 1000;

  void visit(const JsonNode& node, Way way) {
    if (way.rest.empty() && !found_.reached) found_.reached = way.path;
    if (node.is_scalar() || way.path.size() > longest_path) return;
    if (is_keyed_column(node)) {
      if (way.rest.empty())
        add_keyed_columns({{node.key.empty() ? "value" : node.key, &node}}, way);
    } else if (node.is_list() || is_keyed(node)) {
      visit_items(node, std::move(way));
    } else {
      visit_map(node, std::move(way));
    }
  }

  void visit_items(const JsonNode& list, Way way) {
    std::span<const JsonNode> items = list.children;
    Scanner scanner(way.rest);
    if (const Digits position = scanner.take_digits();
        position.count > 0 && (scanner.at_end() || scanner.skip('.'))) {
      if (position.value >= std::ssize(items)) return;
      items = items.subspan(static_cast<std::size_t>(position.value), 1);
      way.rest = scanner.rest();
    } else if (way.rest.empty() && holds_scalars(list)) {
      return add_lists({{list.key.empty() ? "value" : list.key, &list}}, way);
    } else if (way.rest.empty()) {
      add_items(list, way);
      way.is_item = items.size() > 1;
    } else {
      way.is_item = items.size() > 1;
    }
    const bool keys_are_times = is_keyed_by_time(list);
    for (const JsonNode& item : items) {
      if (items.size() == list.children.size() && is_flat(item) && !is_keyed(item) &&
          (way.rest.empty() || !item.is_map()))
        continue;
      Way inner = way;
      if (keys_are_times) inner.inherited.emplace_back("date", item.key);
      if (item.is_list()) inherit_from_first_record(item, inner);
      visit(item, std::move(inner));
    }
  }

  // Home Assistant's history names the entity only in the first record of each list.
  static void inherit_from_first_record(const JsonNode& list, Way& way) {
    const JsonNode* entity = list.children.empty() ? nullptr : list.children[0].find("entity_id");
    if (entity != nullptr) way.inherited.emplace_back(entity->key, entity->text);
  }

  void visit_map(const JsonNode& map, Way way) {
    std::map<std::string_view, const JsonNode*> members;
    for (const JsonNode& child : map.children) {
      members[child.key] = &child;
      if (!child.is_scalar() || child.text.empty()) continue;
      if (is_one_of(child.key, {"unit", "units", "unit_of_measurement"})) way.unit = child.text;
      const auto time = read_cell_time(child.text);
      const bool is_day = time && time->start.date && !time->start.clock;
      if (way.inherited.size() < most_inherited && child.key.size() < longest_path &&
          (is_day || (way.is_item && !is_dated(child.text)))) {
        way.inherited.emplace_back(child.key, child.text);
      }
    }
    if (auto zone = zone_stated_in(map)) way.zone = std::move(zone);
    const auto member = [&](std::string_view key) {
      return members.contains(key) ? members[key] : nullptr;
    };
    const std::set<const JsonNode*> taken = add_columns_of(map, way);
    for (const JsonNode& child : map.children) {
      const auto rest = way.rest.empty() ? way.rest : path_after(way.rest, child.key);
      if (!rest || taken.contains(&child) || (child.is_scalar() && way.rest.empty())) continue;
      Way inner = way;
      inner.path = joined_path(way.path, child.key);
      inner.rest = *rest;
      inner.is_item = false;
      inner.column_units = member(child.key + "_units");
      inner.column_names = member("columns") != nullptr ? member("columns") : member("fields");
      inner.row_times = member("index");
      visit(child, std::move(inner));
    }
  }

  // Makes tables of the members that are columns, and returns those. A path to one of them leads to
  // the table of that one and the times.
  std::set<const JsonNode*> add_columns_of(const JsonNode& map, const Way& way) {
    std::set<const JsonNode*> taken;
    std::vector<NamedNode> lists;
    std::map<std::vector<std::string_view>, std::vector<NamedNode>> by_keys;
    const auto times = std::ranges::find_if(map.children, holds_times);
    const bool is_timed = times != map.children.end();
    for (const JsonNode& child : map.children) {
      const bool is_wanted = way.rest.empty() || way.rest == child.key;
      if (holds_scalars(child) && (is_wanted || holds_times(child))) {
        lists.emplace_back(child.key, &child);
      } else if (is_wanted && is_keyed_column(child)) {
        std::vector<std::string_view> keys;
        for (const JsonNode& each : child.children) keys.emplace_back(each.key);
        by_keys[keys].emplace_back(child.key, &child);
      } else if (!is_wanted || !is_timed ||
                 !add_inner_lists(child, times->children.size(), lists)) {
        continue;
      }
      if (is_wanted) taken.insert(&child);
    }
    if (taken.empty()) return taken;
    Way own = way;
    if (!way.rest.empty()) own.path = joined_path(way.path, std::string(way.rest));
    if (!found_.reached) found_.reached = own.path;
    if (by_keys.empty() || way.rest.empty()) add_lists(lists, own);
    for (const auto& [keys, columns] : by_keys) {
      if (way.rest.empty() && (by_keys.size() > 1 || !lists.empty()))
        own.path = joined_path(way.path, columns[0].first);
      add_keyed_columns(columns, own);
    }
    return taken;
  }

  // Beside a list of times, the values may stand a level down: {"load": [...]} in a map, or
  // {"name": "load", "data": [...]} in a list.
  static bool add_inner_lists(const JsonNode& node, std::size_t length,
                              std::vector<NamedNode>& lists) {
    if (std::ranges::any_of(node.children, holds_times)) return false;
    const auto fits = [&](const JsonNode& each) {
      return holds_scalars(each) && each.children.size() == length;
    };
    const std::size_t before = lists.size();
    for (const JsonNode& child : node.children) {
      if (node.is_map() && fits(child))
        lists.emplace_back(joined_path(node.key, child.key), &child);
      const JsonNode* name = node.is_list() ? child.find("name") : nullptr;
      if (name == nullptr || std::ranges::count_if(child.children, fits) != 1 ||
          std::ranges::any_of(child.children, holds_times))
        continue;
      lists.emplace_back(name->text, &*std::ranges::find_if(child.children, fits));
    }
    return lists.size() > before;
  }

  void add_lists(std::vector<NamedNode> lists, const Way& way) {
    if (lists.empty()) return;
    JsonTable& table = table_at(way, "lists");
    const auto timed = std::ranges::find_if(
        lists, [](const NamedNode& each) { return holds_times(*each.second); });
    std::size_t length = 0;
    for (const auto& [name, list] : lists) length = std::max(length, list->children.size());
    if (timed != lists.end()) {
      const std::string times = timed->first;
      length = timed->second->children.size();
      std::erase_if(lists, [&](const NamedNode& each) {
        const JsonNode& list = *each.second;
        if (list.children.size() == length) return false;
        if (!table.fault &&
            std::ranges::count(list.children, JsonNode::Kind::number, &JsonNode::kind) > 0) {
          table.fault.emplace(
              Place{file_.file, list.line},
              fmt::format("the list {} has {} values, but {} has {}", quote(each.first),
                          list.children.size(), quote(times), length),
              "Give it a value for each time, or choose another list with the option path.");
        }
        return true;
      });
    }
    for (std::size_t row = 0; row < length; ++row) {
      std::erase_if(lists,
                    [&](const NamedNode& each) { return each.second->children.size() == row; });
      table.rows.push_back({lists.back().second->children[row].line});
      for (const auto& [name, list] : lists) add_cell(table, name, list->children[row].text);
      finish_row(table, way);
    }
  }

  void add_keyed_columns(const std::vector<NamedNode>& columns, const Way& way) {
    JsonTable& table = table_at(way, "keys");
    const JsonNode& first = *columns[0].second;
    const bool is_timed = is_keyed_by_time(first);
    for (std::size_t row = 0; row < first.children.size(); ++row) {
      table.rows.push_back({first.children[row].line});
      if (is_timed) add_cell(table, "time", first.children[row].key);
      for (const auto& [name, map] : columns) add_cell(table, name, map->children[row].text);
      finish_row(table, way);
    }
  }

  // Each record or row of a list, or of a map whose keys are times.
  void add_items(const JsonNode& list, const Way& way) {
    const bool keys_are_times = is_keyed_by_time(list);
    const JsonNode* names = way.column_names;
    const JsonNode* times = way.row_times;
    if (times != nullptr &&
        (!holds_scalars(*times) || times->children.size() != list.children.size() ||
         !is_dated(times->children[0].text))) {
      times = nullptr;
    }
    const auto is_name = [](const JsonNode& cell) {
      return cell.kind == JsonNode::Kind::text && !is_dated(cell.text) &&
             !read_cell_number(cell.text).is_number();
    };
    JsonTable& table = table_at(way, "items");
    for (std::size_t k = 0; k < list.children.size(); ++k) {
      const JsonNode& item = list.children[k];
      const bool is_row = holds_scalars(item);
      if (is_row && k == 0 && names == nullptr && std::ranges::all_of(item.children, is_name)) {
        names = &item;
        continue;
      }
      if ((item.is_list() && !is_row) || is_keyed_by_time(item)) continue;
      table.rows.push_back({item.line});
      if (keys_are_times) add_cell(table, "time", item.key);
      if (times != nullptr && is_row) add_cell(table, "time", times->children[k].text);
      if (is_row) add_row(table, item, names);
      if (item.is_map()) add_fields(table, item, "");
      finish_row(table, way);
    }
  }

  void add_row(JsonTable& table, const JsonNode& row, const JsonNode* names) {
    const std::size_t width = row.children.size();
    if (names != nullptr && names->children.size() != width && !table.fault) {
      table.fault.emplace(Place{file_.file, row.line},
                          fmt::format("this row has {} values, but there are {} names of columns",
                                      width, names->children.size()),
                          "Give it a value for each column; null marks a gap.");
    }
    const bool is_timed = is_dated(row.children[0].text);
    for (std::size_t k = 0; k < width; ++k) {
      std::string name = is_timed && k == 0       ? "time"
                         : is_timed && width == 2 ? "value"
                                                  : std::to_string(k + 1);
      if (names != nullptr && k < names->children.size()) {
        const JsonNode* inner = names->children[k].find("name");
        name = (inner != nullptr ? *inner : names->children[k]).text;
      }
      add_cell(table, name, row.children[k].text);
    }
  }

  void add_fields(JsonTable& table, const JsonNode& record, const std::string& prefix) {
    if (prefix.size() > longest_path) return;
    for (const JsonNode& field : record.children) {
      if (field.is_scalar()) add_cell(table, joined_path(prefix, field.key), field.text);
      if (field.is_map() && !is_keyed(field))
        add_fields(table, field, joined_path(prefix, field.key));
    }
  }

  void add_cell(JsonTable& table, const std::string& name, std::string_view text,
                bool is_inherited = false) {
    if (++cells_ > limits::yaml_nodes) {
      throw InputError(
          file_,
          fmt::format("the file's tables have more than the limit of {} cells", limits::yaml_nodes),
          "Choose one with the option path, or split the file.");
    }
    table.add_cell(name, text, is_inherited);
  }

  // The day of an outer record serves only rows that give their hour and no date.
  void finish_row(JsonTable& table, const Way& way) {
    bool has_date = false;
    bool has_hour = false;
    for (const JsonTable::Cell& cell : table.rows.back().cells) {
      JsonTable::Column& column = table.columns[cell.column];
      const std::string& name = column.heading.name;
      const JsonNode* unit =
          way.column_units != nullptr && column.heading.unit.empty() && column.has_numbers
              ? way.column_units->find(name)
              : nullptr;
      if (unit != nullptr) column.heading.unit = unit->text;
      has_date = has_date || column.has_dates;
    }
    if (way.inherited.empty()) return;
    for (const JsonTable::Cell& cell : table.rows.back().cells) {
      has_hour = has_hour || (!has_date && (part_named(table.columns[cell.column].heading.name) ||
                                            read_cell_time(cell.text)));
    }
    const std::size_t own_cells = table.rows.back().cells.size();
    for (const auto& [name, text] : way.inherited) {
      if (is_dated(text) && (has_date || !has_hour)) continue;
      const auto known = table.positions.find(name);
      const auto cells = std::span(table.rows.back().cells).first(own_cells);
      if (known != table.positions.end() &&
          std::ranges::count(cells, known->second, &JsonTable::Cell::column) > 0)
        continue;
      add_cell(table, name, text, true);
    }
  }

  JsonTable& table_at(const Way& way, const char* shape) {
    const auto [known, is_new] = positions_.try_emplace({way.path, shape}, found_.tables.size());
    if (is_new) found_.tables.push_back({.path = way.path.empty() ? "." : way.path});
    JsonTable& table = found_.tables[known->second];
    if (way.zone) table.zones.insert(*way.zone);
    if (!way.unit.empty()) table.units.emplace(way.unit);
    return table;
  }

  Place file_;
  JsonSearch found_;
  std::map<std::pair<std::string, std::string>, std::size_t> positions_;
  std::size_t cells_ = 0;
};

}  // namespace

std::size_t JsonTable::column_named(const std::string& name) {
  const auto [known, is_new] = positions.try_emplace(name, columns.size());
  if (is_new) columns.push_back({{name}});
  return known->second;
}

// A column's first date or number says what it holds.
void JsonTable::add_cell(const std::string& name, std::string_view text, bool is_inherited) {
  const std::size_t count = columns.size();
  const std::size_t position = column_named(name);
  Column& column = columns[position];
  if (position == count) column.is_inherited = is_inherited;
  if (!column.has_dates && !column.has_numbers && !text.empty()) {
    column.has_dates = is_dated(text, name);
    column.has_numbers = !column.has_dates && text.find(':') == std::string_view::npos &&
                         read_cell_number(text).is_number();
  }
  rows.back().cells.push_back({position, text});
}

bool JsonTable::is_timed() const {
  return std::ranges::any_of(columns, [](const Column& column) {
    return column.has_dates || part_named(column.heading.name) == TimeColumn::Role::year;
  });
}

std::set<std::string> JsonTable::series() const {
  std::set<std::string> names;
  for (const Column& column : columns) {
    if (column.has_numbers && !column.is_inherited) names.insert(column.heading.name);
  }
  return names;
}

// Open-Meteo keeps one offset through a change of the clock, so an offset comes before a name.
std::optional<std::string> zone_stated_in(const JsonNode& map) {
  const JsonNode* offset = map.find("utc_offset_seconds");
  const double seconds = offset != nullptr ? read_plain_number(offset->text).value_or(NAN) : NAN;
  if (std::abs(seconds) < seconds_per_day)
    return seconds == 0 ? "UTC" : format_offset(std::llround(seconds));
  for (const JsonNode& child : map.children) {
    if (child.kind != JsonNode::Kind::text ||
        !is_one_of(child.key, {"timezone", "time_zone", "tz"}))
      continue;
    if (Zone::named(child.text)) return child.text;
  }
  return std::nullopt;
}

JsonSearch find_json_tables(const JsonNode& root, std::string_view path, const Place& file) {
  return JsonTableFinder(file).find(root, path);
}

}  // namespace netwatt
