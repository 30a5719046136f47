#pragma once

#include <cstdint>
#include <vector>

#include "tables/sheet/cells.hpp"

namespace netwatt {

using RowNumbers = std::vector<std::uint32_t>;

/// Where the table lies among titles, comments, blank rows and footers.
struct Layout {
  /// None, one, or two when the names have a row of units or details beside them. Names first.
  RowNumbers header;
  RowNumbers body;
  std::size_t columns = 0;
  /// How many rows stand above the file's first row of names, or its first data.
  std::size_t title_rows = 0;
  /// If the file holds several tables, one below the other and each under a header: all of them.
  /// `body` then joins those that have the names of `header`.
  std::vector<Layout> blocks;
};

/// The cells of a row that are numbers or times.
std::size_t count_values(const Cells& cells, std::size_t row);

/// Whether two rows hold the same names, whatever their case and blanks.
bool have_same_names(const Cells& cells, std::size_t row, std::size_t other);

/// For a table of series. Its body is the rows that look like the most common row with values, and
/// its header, if it has one, the row of names above them.
Layout find_series_layout(const Cells& cells);
/// For a table whose cells may all be texts. Its header is the first row of full width.
Layout find_records_layout(const Cells& cells);

}  // namespace netwatt
