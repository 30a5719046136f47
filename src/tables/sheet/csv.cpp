#include "tables/sheet/csv.hpp"

#include <algorithm>
#include <string>
#include <tuple>

#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/sheet/layout.hpp"

namespace netwatt {
namespace {

class Splitter {
 public:
  Splitter(std::string_view text, char separator) : text_(text), separator_(separator) {}

  Cells split(const Place& file, int first_line) {
    Cells cells(file);
    cells.reserve(text_.size());
    line_ = first_line;
    while (at_ < text_.size()) {
      const int row_line = line_;
      do {
        at_ = past_blanks(at_);
        if (!add_quoted_cell(cells)) add_bare_cell(cells);
      } while (at_ < text_.size() && text_[at_++] != '\n');
      cells.end_row(row_line);
      ++line_;
    }
    return cells;
  }

 private:
  bool ends_cell(std::size_t at) const {
    return at == text_.size() || text_[at] == separator_ || text_[at] == '\n';
  }

  std::size_t past_blanks(std::size_t at) const {
    while (at < text_.size() && text_[at] == ' ') ++at;
    return at;
  }

  void add_bare_cell(Cells& cells) {
    const std::size_t first = at_;
    while (!ends_cell(at_)) ++at_;
    cells.add_cell(text_.substr(first, at_ - first));
  }

  bool add_quoted_cell(Cells& cells) {
    // ="007" is how programs keep a spreadsheet from changing a cell.
    const std::size_t open = at_ < text_.size() && text_[at_] == '=' ? at_ + 1 : at_;
    if (open >= text_.size() || text_[open] != '"') return false;
    unquoted_.clear();
    std::size_t next = open + 1;
    while (true) {
      const std::size_t close = text_.find('"', next);
      if (close == std::string_view::npos) return false;
      unquoted_ += text_.substr(next, close - next);
      next = close + 1;
      if (next == text_.size() || text_[next] != '"') break;
      unquoted_ += text_[next++];
    }
    if (separator_ != ' ') next = past_blanks(next);
    if (!ends_cell(next)) return false;
    at_ = next;
    line_ += static_cast<int>(std::count(unquoted_.begin(), unquoted_.end(), '\n'));
    cells.add_cell(unquoted_);
    return true;
  }

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  int line_ = 1;
  std::string unquoted_;
};

// The start of the first lines: enough to reach past a long title, however wide the table.
std::string first_lines(std::string_view text) {
  constexpr int most_lines = 200;
  constexpr std::size_t most_per_line = 2000;
  std::string sample;
  for (int count = 0; count < most_lines && !text.empty(); ++count) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    sample.append(text.substr(0, std::min(length, most_per_line))) += '\n';
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return sample;
}

struct Yield {
  std::size_t values = 0;
  std::size_t split_rows = 0;
  std::size_t rows = 0;
  std::size_t rows_of_values = 0;
};

Yield yield_of(const Cells& cells) {
  Yield yield;
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    if (cells.width(row) == 0) continue;
    const std::size_t values = count_values(cells, row);
    yield.values += values;
    yield.rows += 1;
    yield.split_rows += cells.width(row) > 1 ? 1 : 0;
    yield.rows_of_values += values == cells.extent(row) ? 1 : 0;
  }
  return yield;
}

// "load\n1,5\n2,25" is one column: its header has no comma, and every line is one value.
bool is_single_column(const Cells& lines) {
  std::size_t first = 0;
  while (first < lines.rows() && count_values(lines, first) == 0) ++first;
  if (first == 0 || first == lines.rows()) return false;
  for (std::size_t row = 0; row < lines.rows(); ++row) {
    if (count_values(lines, row) > 0) continue;
    if (lines.at(row, 0).find_first_of(",;\t|") != std::string_view::npos) return false;
  }
  const Yield yield = yield_of(lines);
  const std::string_view header = lines.at(first - 1, 0);
  const bool spaced = header.find(' ') != std::string_view::npos &&
                      lines.at(first, 0).find_first_of(",:") == std::string_view::npos;
  return !spaced && 2 * yield.values >= yield.rows;
}

char find_separator(std::string_view sample) {
  if (is_single_column(split_csv(sample, no_separator, {}))) return no_separator;
  char best = no_separator;
  Yield most;
  for (const char separator : {'\t', ';', '|', ','}) {
    const Yield yield = yield_of(split_csv(sample, separator, {}));
    if (4 * yield.split_rows <= yield.rows) continue;
    if (std::tie(yield.values, yield.split_rows) > std::tie(most.values, most.split_rows)) {
      best = separator;
      most = yield;
    }
  }
  if (best != no_separator) return best;
  const Yield words = yield_of(split_csv(sample, ' ', {}));
  const Yield lines = yield_of(split_csv(sample, no_separator, {}));
  const bool spaced = 2 * words.rows_of_values >= words.rows && 2 * lines.values < lines.rows;
  return spaced && words.split_rows > 0 ? ' ' : no_separator;
}

std::string without_quotes_around_lines(std::string_view text) {
  const Cells lines = split_csv(text, no_separator, {});
  std::string bare;
  int line = 1;
  for (std::size_t row = 0; row < lines.rows(); ++row) {
    for (; line < lines.place(row).line; ++line) bare += '\n';
    bare += lines.at(row, 0);
  }
  return bare;
}

// Excel takes the separator from a first line such as "sep=;".
std::optional<char> take_declared_separator(std::string_view& text) {
  Scanner scanner(text);
  scanner.skip('"');
  if (!equal_ignoring_case(scanner.take(4), "sep=")) return std::nullopt;
  const std::string_view rest = scanner.take_while([](char c) { return c != '\n'; });
  if (rest.empty() || !is_ascii(rest[0]) || rest[0] == '"') return std::nullopt;
  scanner.skip('\n');
  text = scanner.rest();
  return rest[0];
}

}  // namespace

Cells split_csv(std::string_view text, char separator, const Place& file, int first_line) {
  return Splitter(text, separator).split(file, first_line);
}

Csv parse_csv(std::string_view text, const Place& file, std::optional<char> separator) {
  const std::optional<char> declared = take_declared_separator(text);
  const int first_line = declared ? 2 : 1;
  if (!separator) separator = declared;
  if (separator) return {split_csv(text, *separator, file, first_line), *separator};

  const std::string sample = first_lines(text);
  const char found = find_separator(sample);
  const Cells lines = split_csv(sample, no_separator, {});
  const Yield whole = yield_of(lines);
  if (found == no_separator && 2 * whole.values < whole.rows) {
    const char inner = find_separator(without_quotes_around_lines(sample));
    if (inner != no_separator) {
      return {split_csv(without_quotes_around_lines(text), inner, file), inner};
    }
  }
  return {split_csv(text, found, file), found};
}

}  // namespace netwatt
