#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "netwatt/error.hpp"

namespace netwatt {

/// A JSON value that keeps its line, and the order and repeats of its keys.
struct JsonNode {
  enum class Kind : char { null, number, text, list, map };

  Kind kind = Kind::null;
  int line = 0;
  std::string key;   ///< In the map around it.
  std::string text;  ///< What a cell shows for it. True and false are texts.
  std::vector<JsonNode> children;

  bool is_list() const { return kind == Kind::list; }
  bool is_map() const { return kind == Kind::map; }
  bool is_scalar() const { return !is_list() && !is_map(); }
  const JsonNode* find(std::string_view name) const;
};

/// RFC 8259, with Python's Infinity, and its NaN as null. Several values, as in JSON Lines, make a
/// list.
JsonNode parse_json_tree(std::string_view text, const Place& file);

}  // namespace netwatt
