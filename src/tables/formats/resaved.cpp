#include "tables/formats/resaved.hpp"

#include "base/scanner.hpp"
#include "tables/sheet/cell_number.hpp"

namespace netwatt {

std::optional<KeywordLine> find_keyword_line(std::string_view text, std::string_view keyword,
                                             int most) {
  Scanner lines(text);
  for (int number = 1; number <= most && !lines.at_end(); ++number) {
    const std::string_view line = lines.take(lines.rest().find('\n'));
    lines.skip('\n');
    Scanner scanner(line);
    const bool is_quoted = scanner.skip('"');
    if (!scanner.skip(keyword) || (is_quoted && !scanner.skip('"'))) continue;
    const char separator = scanner.peek();
    if (separator == ',' || separator == ';' || separator == '\t')
      return KeywordLine{line, lines.rest(), number, separator};
  }
  return std::nullopt;
}

std::optional<double> read_resaved_number(std::string_view cell) {
  const auto number = read_plain_number(cell);
  return number ? number : read_plain_number(cell, ',');
}

}  // namespace netwatt
