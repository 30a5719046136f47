#include "tables/sheet/cell_number.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

constexpr std::size_t longest_number = 80;

// `digits` has no sign. Groups are of three digits, after a first that does not begin with 0.
std::optional<double> read_with_mark(std::string_view digits, char mark) {
  if (digits.size() > longest_number) return std::nullopt;
  const char other_mark = mark == '.' ? ',' : '.';
  std::array<char, longest_number> buffer;
  char* end = buffer.data();
  const auto keep = [&](std::string_view part) { end = std::copy(part.begin(), part.end(), end); };

  Scanner scanner(digits);
  const std::string_view first = scanner.take_while(is_digit);
  keep(first);
  const char grouper = scanner.peek();
  if (grouper == other_mark || grouper == ' ' || grouper == '\'') {
    if (first.empty() || first.size() > 3 || first[0] == '0') return std::nullopt;
    while (scanner.skip(grouper)) {
      const std::string_view group = scanner.take_while(is_digit);
      if (group.size() != 3) return std::nullopt;
      keep(group);
    }
    if (!scanner.at_end() && scanner.peek() != mark) return std::nullopt;
  }
  if (scanner.skip(mark)) keep(".");
  if (scanner.peek() == other_mark || scanner.peek() == '-') return std::nullopt;
  keep(scanner.rest());
  return read_plain_number({buffer.data(), end});
}

// Removes the sign from `text`.
bool take_minus(std::string_view& text) {
  const bool bracketed = text.starts_with('(') && text.ends_with(')');
  const bool negative = bracketed || text.starts_with('-') || text.ends_with('-');
  if (bracketed) {
    text = text.substr(1, text.size() - 2);
  } else if (text.starts_with('-') || text.starts_with('+')) {
    text.remove_prefix(1);
  } else if (negative) {
    text.remove_suffix(1);
  }
  text = trim(text);
  return negative;
}

// Removes a unit from the start or the end of `text`.
std::string_view take_unit(std::string_view& text) {
  if (text.empty() || (is_digit(text.front()) && is_digit(text.back()))) return {};
  const std::string_view before = trim(text.substr(0, text.find_first_of("0123456789.,-")));
  const auto past_digits = [&](std::size_t from) {
    return std::min(text.find_first_not_of("0123456789.,' ", from), text.size());
  };
  std::size_t end = past_digits(0);
  Scanner exponent(text.substr(end));
  if ((exponent.skip('e') || exponent.skip('E')) && !is_letter(exponent.peek())) {
    end = past_digits(end + 2);
  }
  const std::string_view after = text.substr(end);
  if (!before.empty() && !is_letter(before[0]) && is_unit(before)) {
    text = trim(text.substr(before.size()));
    return before;
  }
  if (!is_unit(after)) return {};
  text = trim(text.substr(0, end));
  return after;
}

CellNumber read_plain_form(std::string_view text) {
  bool negative = take_minus(text);
  CellNumber number;
  number.unit = take_unit(text);
  if (!negative && !number.unit.empty()) negative = take_minus(text);
  const double divisor = (negative ? -1 : 1) * (number.unit == "%" ? 100 : 1);
  if (const auto value = read_with_mark(text, '.')) number.with_point = *value / divisor;
  if (const auto value = read_with_mark(text, ',')) number.with_comma = *value / divisor;
  return number;
}

}  // namespace

std::optional<double> read_plain_number(std::string_view cell, char mark) {
  double number = 0;
  const char* end = cell.data() + cell.size();
  const fast_float::parse_options options(fast_float::chars_format::general, mark);
  const auto parsed = fast_float::from_chars_advanced(cell.data(), end, number, options);
  if (parsed.ec != std::errc() || parsed.ptr != end || std::isnan(number)) return std::nullopt;
  if (std::isinf(number) && is_digit(cell.back())) return std::nullopt;  // It overflowed.
  return number;
}

CellNumber read_cell_number(std::string_view cell) {
  if (cell.size() >= longest_number) return {read_plain_number(cell)};
  if (std::all_of(cell.begin(), cell.end(), is_ascii)) return read_plain_form(cell);
  return read_plain_form(plain_form(cell));
}

bool is_missing(std::string_view cell) {
  if (cell.empty()) return true;
  if (is_digit(cell.back())) return false;
  if (cell.starts_with('#')) {
    return cell.ends_with('!') || cell.ends_with('?') || is_one_of(cell, {"#N/A", "#NV"});
  }
  return is_one_of(cell, {"-",    "--",   "---", "–",       "—",       ".",          "?",
                          "n/a",  "n.a.", "na",  "n/e",     "n/d",     "nan",        "-nan",
                          "null", "none", "\\N", "missing", "unknown", "unavailable"});
}

}  // namespace netwatt
