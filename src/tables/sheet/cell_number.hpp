#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "base/scanner.hpp"

namespace netwatt {

/// What a cell means as a number under each of the two decimal marks. "1,234" has both readings,
/// "12,5" and "1.234,5" only the second, and "12" the same one twice.
struct CellNumber {
  std::optional<double> with_point;
  std::optional<double> with_comma;
  std::string unit;  ///< As typed beside it. A percentage is divided by 100.

  bool is_number() const { return with_point || with_comma; }
  bool is_ambiguous() const { return with_point && with_comma && *with_point != *with_comma; }
};

/// Also reads grouped digits, and a minus that is typographic, trails, or is a pair of brackets.
CellNumber read_cell_number(std::string_view cell);
/// The fastest way, for up to 15 digits with a minus and a mark at most; else NaN. Both the digits
/// and the power of ten are exact, so their quotient is correctly rounded.
inline double read_short_number(std::string_view cell, char mark) {
  constexpr double other = std::numeric_limits<double>::quiet_NaN();
  const bool negative = cell.starts_with('-');
  if (negative) cell.remove_prefix(1);
  if (cell.empty() || cell.size() > 15 || !is_digit(cell[0])) return other;
  std::int64_t digits = 0;
  std::int64_t scale = 0;
  for (const char c : cell) {
    if (is_digit(c)) {
      digits = 10 * digits + (c - '0');
      scale *= 10;
    } else if (c == mark && scale == 0) {
      scale = 1;
    } else {
      return other;
    }
  }
  return static_cast<double>(negative ? -digits : digits) /
         static_cast<double>(std::max<std::int64_t>(scale, 1));
}

/// The fast way for a cell that is nothing but a number with this decimal mark.
std::optional<double> read_plain_number(std::string_view cell, char mark = '.');
/// Whether the cell is empty or says that it has no value: "-", "n/a", "NaN", "#DIV/0!" and such.
bool is_missing(std::string_view cell);

}  // namespace netwatt
