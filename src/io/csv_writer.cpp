#include "io/csv_writer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "base/large_buffer.hpp"
#include "base/number_text.hpp"
#include "base/text.hpp"

namespace netwatt {

void append_csv_name(std::string& out, std::string_view name) {
  const std::string_view visible = trim(name);
  const bool is_formula =
      !visible.empty() && std::string_view("=+-@").find(visible[0]) != std::string_view::npos;
  const bool needs_quotes = std::any_of(name.begin(), name.end(), [](char c) {
    return c == ',' || c == ';' || c == '\t' || c == '"' || c == '\r' || c == '\n';
  });
  if (needs_quotes) out += '"';
  if (is_formula) out += '\'';
  for (const char c : name) {
    if (c == '"') out += c;
    out += c;
  }
  if (needs_quotes) out += '"';
}

std::string to_csv(std::string_view label_name, std::span<const std::string> labels,
                   std::span<const CsvColumn> columns, const CsvLabels& closing) {
  std::size_t rows = labels.size();
  std::string out(label_name);
  for (const CsvColumn& column : columns) {
    if (!out.empty()) out += ',';
    append_csv_name(out, column.name);
    rows = std::max(rows, column.values.size());
  }
  if (!closing.name.empty()) (out += ',') += closing.name;
  out += '\n';
  reserve_large(out, out.size() + rows * (26 + 16 * columns.size()));

  // Several rows at once, so that each column's memory is fetched once for all of them.
  constexpr std::size_t together = 8;
  const std::size_t line_size = columns.size() * (1 + room_for_number);
  const std::unique_ptr<char[]> lines(new char[together * line_size]);  // Most stays untouched.
  std::array<char*, together> ends{};
  for (std::size_t first = 0; first < rows; first += together) {
    const std::size_t count = std::min(together, rows - first);
    for (std::size_t k = 0; k < count; ++k) ends[k] = lines.get() + k * line_size;
    for (const CsvColumn& column : columns) {
      for (std::size_t k = 0, row = first; k < count; ++k, ++row) {
        *ends[k]++ = ',';
        if (row >= column.values.size() || std::isnan(column.values[row])) continue;
        ends[k] = write_number(ends[k], column.values[row]);
      }
    }
    for (std::size_t k = 0; k < count; ++k) {
      std::string_view cells(lines.get() + k * line_size, ends[k]);
      if (!label_name.empty()) out += labels[first + k];
      if (label_name.empty() && !cells.empty()) cells.remove_prefix(1);
      out += cells;
      if (!closing.name.empty()) (out += ',') += closing.labels[first + k];
      out += '\n';
    }
  }
  return out;
}

}  // namespace netwatt
