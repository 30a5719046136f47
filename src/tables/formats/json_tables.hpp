#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tables/formats/json_tree.hpp"
#include "tables/formats/table_writer.hpp"

namespace netwatt {

/// A table within a JSON file. Its cells point into the tree.
struct JsonTable {
  struct Cell {
    std::size_t column;
    std::string_view text;
  };
  struct Row {
    int line;
    std::vector<Cell> cells;
  };
  struct Column {
    Heading heading;
    /// Whether it comes from a record around the rows, and so is the same for many of them.
    bool is_inherited = false;
    bool has_numbers = false;
    bool has_dates = false;
  };

  /// Adds the column if it is new.
  std::size_t column_named(const std::string& name);
  /// To the last row.
  void add_cell(const std::string& name, std::string_view text, bool is_inherited = false);
  bool is_timed() const;
  /// The names of its own columns of numbers.
  std::set<std::string> series() const;

  /// The keys that lead to it, with dots between them; "." for the whole file.
  std::string path;
  std::vector<Column> columns;
  std::map<std::string, std::size_t> positions;
  std::vector<Row> rows;
  /// What the maps around it give as their zone and as their unit.
  std::set<std::string> zones;
  std::set<std::string> units;
  /// Why it cannot be used.
  std::optional<InputError> fault;
};

struct JsonSearch {
  std::vector<JsonTable> tables;
  /// Where the path led, without positions in lists; nothing if the file has no such keys.
  std::optional<std::string> reached;
};

/// The tables at `path` and below it: lists of records, lists of rows, parallel lists, and maps
/// whose keys are times. The tables in the items of one list are joined, unless the path picks an
/// item by its position from 0.
JsonSearch find_json_tables(const JsonNode& root, std::string_view path, const Place& file);

/// The zone that a map states for its times, as `Zone::named` reads it.
std::optional<std::string> zone_stated_in(const JsonNode& map);

}  // namespace netwatt
