#include "tables/sheet/csv.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <string>
#include <tuple>
#include <utility>

#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/sheet/layout.hpp"

namespace netwatt {
namespace {

// Sets the top bit of the lowest byte that is `wanted`, and of none below it.
std::uint64_t mark_first(std::uint64_t bytes, char wanted) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  const std::uint64_t differences = bytes ^ (ones * static_cast<unsigned char>(wanted));
  return (differences - ones) & ~differences & (ones << 7);
}

class Splitter {
 public:
  Splitter(Cells& cells, char separator)
      : cells_(cells), text_(cells.text()), separator_(separator) {}

  void split(int first_line) {
    if (!text_.ends_with('\n')) text_ += '\n';  // So every search below ends.
    line_ = first_line;
    for (std::size_t at = 0; at < text_.size(); ++line_) {
      const int row_line = line_;
      const std::size_t row_start = at;
      do {
        at = end_of_cell(at);
        cells_.end_cell(at);
      } while (text_[at++] != '\n');
      cells_.end_row(row_line);
      if (line_ == first_line + lines_before_estimate) reserve_for_rows_of(at - row_start);
    }
  }

 private:
  static constexpr int lines_before_estimate = 20;

  void reserve_for_rows_of(std::size_t bytes) {
    const std::size_t width = cells_.width(cells_.rows() - 1);
    const std::size_t rows = text_.size() / bytes * 9 / 8;
    if (width > 0) cells_.reserve(rows, rows * width);
  }

  std::size_t past_blanks(std::size_t at) const {
    while (text_[at] == ' ') ++at;
    return at;
  }

  std::size_t end_of_cell(std::size_t at) {
    at = past_blanks(at);
    if (text_[at] == '"' || text_[at] == '=') {
      if (const auto end = unquote(at)) return *end;
    }
    // Eight bytes at a time, without a branch on each.
    for (std::uint64_t eight = 0;
         std::endian::native == std::endian::little && at + sizeof eight <= text_.size();
         at += sizeof eight) {
      std::memcpy(&eight, text_.data() + at, sizeof eight);
      const std::uint64_t found = mark_first(eight, separator_) | mark_first(eight, '\n');
      if (found != 0) return at + static_cast<std::size_t>(std::countr_zero(found)) / 8;
    }
    while (text_[at] != separator_ && text_[at] != '\n') ++at;
    return at;
  }

  // If a quoted cell starts at `first`, leaves its content there among blanks and returns its end.
  std::optional<std::size_t> unquote(std::size_t first) {
    // ="007" is how programs keep a spreadsheet from changing a cell.
    const std::size_t open = text_[first] == '=' ? first + 1 : first;
    if (text_[open] != '"') return std::nullopt;
    std::size_t close = text_.find('"', open + 1);
    while (close != std::string::npos && text_[close + 1] == '"')
      close = text_.find('"', close + 2);
    if (close == std::string::npos) return std::nullopt;
    const std::size_t end = separator_ == ' ' ? close + 1 : past_blanks(close + 1);
    if (text_[end] != separator_ && text_[end] != '\n') return std::nullopt;

    std::size_t kept = first;
    for (std::size_t i = open + 1; i < close; ++i) {
      if (text_[i] == '\n') ++line_;
      if (text_[i] == '"') ++i;
      text_[kept++] = text_[i];
    }
    while (kept <= close) text_[kept++] = ' ';
    return end;
  }

  Cells& cells_;
  std::string& text_;
  char separator_;
  int line_ = 1;
};

// The start of the first lines: enough to reach past a long title, however wide the table.
// Of a run of comments only the last is kept, which may be the header.
std::string first_lines(std::string_view text) {
  constexpr int most_lines = 200;
  constexpr std::size_t most_per_line = 2000;
  std::string sample;
  std::string_view comment;
  for (int count = 0; count < most_lines && !text.empty();) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    const std::string_view line = text.substr(0, std::min(length, most_per_line));
    text.remove_prefix(std::min(length + 1, text.size()));
    if (line.starts_with('#')) {
      comment = line;
      continue;
    }
    if (!comment.empty()) sample.append(std::exchange(comment, {})) += '\n';
    sample.append(line) += '\n';
    ++count;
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

char find_separator(const std::string& sample) {
  if (is_single_column(split_csv(sample, no_separator, {}))) return no_separator;
  char best = no_separator;
  Yield most;
  for (const char separator : {'\t', ';', '|', ','}) {
    if (sample.find(separator) == std::string::npos) continue;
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

std::string without_quotes_around_lines(std::string text) {
  const Cells lines = split_csv(std::move(text), no_separator, {});
  std::string bare;
  int line = 1;
  for (std::size_t row = 0; row < lines.rows(); ++row) {
    for (; line < lines.place(row).line; ++line) bare += '\n';
    bare += lines.at(row, 0);
  }
  return bare;
}

// Excel takes the separator from a first line such as "sep=;".
std::optional<char> take_declared_separator(std::string& text) {
  Scanner scanner(text);
  scanner.skip('"');
  if (!equal_ignoring_case(scanner.take(4), "sep=")) return std::nullopt;
  const std::string_view rest = scanner.take_while([](char c) { return c != '\n'; });
  if (rest.empty() || !is_ascii(rest[0]) || rest[0] == '"') return std::nullopt;
  const char separator = rest[0];
  scanner.skip('\n');
  text.erase(0, text.size() - scanner.rest().size());
  return separator;
}

}  // namespace

Cells split_csv(std::string text, char separator, const Place& file, int first_line) {
  Cells cells(file, std::move(text));
  Splitter(cells, separator).split(first_line);
  return cells;
}

Csv parse_csv(std::string text, const Place& file, std::optional<char> separator) {
  const std::optional<char> declared = take_declared_separator(text);
  const int first_line = declared ? 2 : 1;
  if (!separator) separator = declared;
  if (separator) return {split_csv(std::move(text), *separator, file, first_line), *separator};

  const std::string sample = first_lines(text);
  const char found = find_separator(sample);
  const Yield whole = found == no_separator ? yield_of(split_csv(sample, found, {})) : Yield();
  if (2 * whole.values < whole.rows) {
    const char inner = find_separator(without_quotes_around_lines(sample));
    if (inner != no_separator) {
      return {split_csv(without_quotes_around_lines(std::move(text)), inner, file), inner};
    }
  }
  return {split_csv(std::move(text), found, file), found};
}

}  // namespace netwatt
