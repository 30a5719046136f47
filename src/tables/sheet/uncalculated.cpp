#include "tables/sheet/uncalculated.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tables/sheet/cell_number.hpp"
#include "tables/sheet/cell_time.hpp"
#include "tables/time/time_headers.hpp"

namespace netwatt {
namespace {

// "A" for 0, "AB" for 27.
std::string column_letters(std::size_t column) {
  const char last = static_cast<char>('A' + column % 26);
  return column < 26 ? std::string(1, last) : column_letters(column / 26 - 1) + last;
}

// A column whose header is a time or a month is unfolded into rows.
bool bears_on_times(const Cells& cells, const Layout& layout, std::size_t column) {
  const std::string_view first = cells.at(layout.body.front(), column);
  if (!read_plain_number(first) && read_cell_time(first)) return true;
  if (layout.header.empty()) return column == 0;
  std::string_view header = cells.at(layout.header[0], column);
  if (header.ends_with('.')) header.remove_suffix(1);
  return header.empty() || names_a_time(header) || part_named(header) || read_cell_time(header) ||
         month_named(header);
}

}  // namespace

void refuse_uncalculated(const Cells& cells, std::size_t row, std::size_t column) {
  throw InputError(cells.place(row),
                   fmt::format("cell {}{} holds a formula that was never calculated",
                               column_letters(column), cells.place(row).line),
                   "Open the workbook in a spreadsheet program, recalculate it (in LibreOffice "
                   "with Ctrl+Shift+F9) and save it, or have its writer store values.");
}

void check_uncalculated(const Cells& cells, const Layout& layout, const Uncalculated& formulas) {
  std::set<std::size_t> checked;
  for (const auto& [row, column] : formulas) {
    const bool is_name = std::ranges::find(layout.header, row) != layout.header.end();
    const bool is_first_in_body =
        std::ranges::binary_search(layout.body, row) && checked.insert(column).second;
    if (is_name || (is_first_in_body && bears_on_times(cells, layout, column))) {
      refuse_uncalculated(cells, row, column);
    }
  }
}

}  // namespace netwatt
