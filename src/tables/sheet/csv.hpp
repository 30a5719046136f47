#pragma once

#include <optional>
#include <string>

#include "tables/sheet/cells.hpp"

namespace netwatt {

/// As a separator: each line is one cell.
inline constexpr char no_separator = '\n';

/// Splits text with \n line ends as RFC 4180 says. A quote that does not enclose a whole cell is
/// an ordinary character, and a space as separator stands for any run of blanks.
Cells split_csv(std::string text, char separator, const Place& file, int first_line = 1);

struct Csv {
  Cells cells;
  char separator;
};

/// Unless `separator` is given, takes the one that yields the most numbers and times. Undoes the
/// quotes that a spreadsheet puts around each line of a file that it opened as a single column.
Csv parse_csv(std::string text, const Place& file, std::optional<char> separator = {});

}  // namespace netwatt
