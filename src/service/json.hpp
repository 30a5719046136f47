#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "netwatt/value.hpp"

namespace netwatt::service {

/// Strict JSON from another program. Empty if the text is none, or is nested too deeply.
std::optional<Value> parse_json(std::string_view text);

/// JSON on one line.
std::string compact_json(const Value& value);

/// Null for an empty optional.
template <class T>
Value or_null(const std::optional<T>& value) {
  return value ? Value(*value) : Value();
}

}  // namespace netwatt::service
