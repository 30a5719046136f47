#pragma once

#include <optional>

#include "netwatt/value.hpp"
#include "tables/data_set.hpp"

namespace netwatt {

/// The row of a `for_each` table for which a group is being copied, within those of outer groups.
class RowScope {
 public:
  RowScope(const Records& records, std::size_t row, const RowScope* outer)
      : records_(records), row_(row), outer_(outer) {}

  /// `value` with each `$column` or `${column}` replaced by its cell.
  Value fill(const Value& value) const { return filled(value).value_or(value); }

 private:
  struct Match {
    const Value* cell = nullptr;
    std::size_t length = 0;
  };

  // Empty if there is nothing to replace, so that copies share what they have in common.
  std::optional<Value> filled(const Value& value) const;
  std::optional<Value> filled_text(const std::string& text, const Place& place) const;
  Match match(std::string_view after_dollar, const Place& place) const;

  const Records& records_;
  std::size_t row_;
  const RowScope* outer_;
};

}  // namespace netwatt
