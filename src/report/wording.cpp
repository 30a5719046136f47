// Numbers, units and table cells as people read them.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/digest.hpp"

namespace netwatt::report {
namespace {

constexpr double largest_in_full = 1e15;
constexpr double smallest_in_full = 1e-4;

// Thousands are marked from five digits on.
std::string with_decimals(double number, int decimals) {
  std::string text = fmt::format("{:.{}f}", std::abs(number), decimals);
  const auto whole = static_cast<int>(std::min(text.find('.'), text.size()));
  for (int at = whole - 3; whole > 4 && at > 0; at -= 3) text.insert(at, 1, ',');
  const bool is_zero = text.find_first_not_of("0.") == std::string::npos;
  return number < 0 && !is_zero ? '-' + text : text;
}

}  // namespace

std::string readable(double number) {
  const double size = std::abs(number);
  if (size >= 1e4 && size < largest_in_full) return with_decimals(number, 0);
  return fmt::format("{:.5g}", number + 0.0);
}

std::string readable_among(double number, double largest) {
  const double size = std::abs(largest);
  if (!(size >= smallest_in_full && size < largest_in_full)) return readable(number);
  if (size >= 1) return with_decimals(number, size < 1e5 ? 2 : 0);
  return with_decimals(number, std::max(4, 2 - static_cast<int>(std::floor(std::log10(size)))));
}

std::string counted(double count, const std::string& noun) {
  return fmt::format("{} {}{}", readable(count), noun, count == 1 ? "" : "s");
}

std::string price_unit(const Units& units) {
  return units.spell(units.currency.empty() ? "per {energy}" : "{money}/{energy}");
}

std::vector<std::string> Table::texts(std::size_t column) const {
  double largest = 0;
  for (const auto& row : rows) largest = std::max(largest, std::abs(row[column].number()));
  const bool is_mixed = columns[column].holds == Column::Holds::numbers;
  std::vector<std::string> cells;
  for (const auto& row : rows) {
    const Value& cell = row[column];
    if (!cell.is_number()) {
      cells.push_back(cell.text());
    } else {
      cells.push_back(is_mixed || cell.number() == 0 ? readable(cell.number())
                                                     : readable_among(cell.number(), largest));
    }
  }
  return cells;
}

void Table::add(std::vector<Value> row, std::size_t most) {
  if (rows.size() < most) {
    rows.push_back(std::move(row));
  } else {
    ++left_out;
  }
}

}  // namespace netwatt::report
