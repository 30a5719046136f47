#pragma once

#include <optional>
#include <string_view>

// A file of a named format may have been saved again by a spreadsheet program, which brings its own
// separator, quotes and decimal mark.
namespace netwatt {

struct KeywordLine {
  std::string_view text;
  std::string_view rest;  ///< Of the file, after this line.
  int number;
  char separator;
};

/// The first line, among the first `most`, whose first cell is `keyword`.
std::optional<KeywordLine> find_keyword_line(std::string_view text, std::string_view keyword,
                                             int most);

/// A number without grouped digits, with either decimal mark.
std::optional<double> read_resaved_number(std::string_view cell);

}  // namespace netwatt
