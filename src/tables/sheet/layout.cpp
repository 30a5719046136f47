#include "tables/sheet/layout.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <tuple>

#include "base/scanner.hpp"
#include "tables/sheet/cell_number.hpp"
#include "tables/sheet/cell_time.hpp"
#include "tables/sheet/words.hpp"
#include "tables/time/time_headers.hpp"

namespace netwatt {
namespace {

// The layout is judged from this corner of the table.
constexpr std::size_t judged_rows = 400;
constexpr std::size_t judged_columns = 64;

enum class Content { missing, number, time, text };

Content content_of(std::string_view cell) {
  if (read_plain_number(cell)) return Content::number;
  if (is_missing(cell)) return Content::missing;
  const bool has_colon = cell.find(':') != std::string_view::npos;
  if (!has_colon && read_cell_number(cell).is_number()) return Content::number;
  return read_cell_time(cell) ? Content::time : Content::text;
}

bool is_comment(const Cells& cells, std::size_t row) {
  const std::string_view first = cells.at(row, 0);
  return (first.starts_with('#') && !is_missing(first)) || first.starts_with("```");
}

bool is_summary(const Cells& cells, std::size_t row) {
  const std::string_view label = cells.at(row, 0);
  if (label.empty() || is_digit(label.back()) || label.size() > 20) return false;
  const std::vector<std::string> words = words_of(label);
  return !words.empty() && is_one_of(words.back(), {"total", "totals", "sum", "subtotal", "summe",
                                                    "gesamt", "average", "mean", "totaal"});
}

bool repeats_row(const Cells& cells, std::size_t row, std::size_t original) {
  if (cells.at(row, 0) != cells.at(original, 0)) return false;
  const std::size_t extent = cells.extent(original);
  for (std::size_t column = 0; column < extent; ++column) {
    if (cells.at(row, column) != cells.at(original, column)) return false;
  }
  return true;
}

bool holds_only_units(const Cells& cells, std::size_t row) {
  for (std::size_t column = 0; column < std::min(cells.width(row), judged_columns); ++column) {
    const std::string_view cell = cells.at(row, column);
    if (!without_unit(cell).empty() && !is_unit(cell) && cell != "-") return false;
  }
  return true;
}

bool holds_a_time(const Cells& cells, std::size_t row) {
  for (std::size_t column = 0; column < std::min(cells.width(row), judged_columns); ++column) {
    if (content_of(cells.at(row, column)) == Content::time) return true;
  }
  return false;
}

// The first of the rows that together hold the most values among rows of the same make.
std::optional<std::size_t> typical_row(const Cells& cells) {
  struct Tally {
    std::size_t first_row;
    std::size_t values = 0;
  };
  std::map<std::tuple<std::size_t, bool, bool>, Tally> tallies;
  const std::size_t stride = cells.rows() / judged_rows + 1;
  for (std::size_t row = 0; row < cells.rows(); row += row < judged_rows ? 1 : stride) {
    const std::size_t values = is_comment(cells, row) ? 0 : count_values(cells, row);
    if (values == 0) continue;
    const bool labelled =
        values < cells.width(row) && content_of(cells.at(row, 0)) == Content::text;
    tallies.try_emplace({values, labelled, holds_a_time(cells, row)}, Tally{row})
        .first->second.values += values;
  }
  std::optional<Tally> best;
  for (const auto& [kind, tally] : tallies) {
    if (!best || tally.values >= best->values) best = tally;
  }
  return best ? std::optional(best->first_row) : std::nullopt;
}

// Tells rows of data from other rows by the columns in which a typical row has its values.
class RowShape {
 public:
  RowShape(const Cells& cells, std::size_t typical) : cells_(cells) {
    for (std::size_t column = 0; column < std::min(cells.width(typical), judged_columns);
         ++column) {
      const Content content = content_of(cells.at(typical, column));
      if (content == Content::time && !time_) time_ = column;
      if (content == Content::time || content == Content::number) values_.push_back(column);
    }
  }

  bool is_timed() const { return time_.has_value(); }
  std::size_t key_column() const { return time_.value_or(values_[0]); }
  bool has_time(std::size_t row) const {
    return time_ && content_of(cells_.at(row, *time_)) == Content::time;
  }

  std::size_t count(std::size_t row, Content content) const {
    return std::count_if(values_.begin(), values_.end(), [&](std::size_t column) {
      return content_of(cells_.at(row, column)) == content;
    });
  }

  // Whether the row has something over at least half of the values.
  bool spans(std::size_t row) const {
    const std::size_t filled = std::count_if(
        values_.begin(), values_.end(),
        [&](std::size_t column) { return column != time_ && !cells_.at(row, column).empty(); });
    const bool is_title = cells_.extent(row) == 1 && values_.back() > 0;
    return !is_title && 2 * filled >= values_.size() - (time_ ? 1 : 0);
  }

  // Beside a time, names may be numbers.
  bool is_header(std::size_t row) const {
    if (!spans(row) || has_time(row)) return false;
    if (time_) {
      const std::string_view corner = cells_.at(row, *time_);
      return corner.empty() || !is_digit(corner[0]);
    }
    const bool names_an_index = values_.size() > 1 && values_[0] == 0 && cells_.at(row, 0).empty();
    return count(row, Content::text) > 0 || (names_an_index && row == 0);
  }

  // The quick test that settles nearly every row.
  bool is_plainly_data(std::size_t row) const {
    const std::string_view key = cells_.at(row, 0);
    return time_.value_or(values_[0]) == 0 && cells_.width(row) > 1 && !key.empty() &&
           is_digit(key[0]) && is_digit(key.back());
  }

  // Data, even if it has gaps or mistakes.
  bool could_be_data(std::size_t row) const {
    const std::string_view key = cells_.at(row, time_.value_or(values_[0]));
    if (cells_.width(row) > 1 && !key.empty() && is_digit(key[0]) && is_digit(key.back()))
      return true;
    if (is_comment(cells_, row)) return false;
    if (values_.back() == 0) return true;
    return cells_.extent(row) == 1 ? count(row, Content::text) == 0
                                   : count(row, Content::text) < values_.size();
  }

  bool is_footer(std::size_t row) const {
    if (cells_.width(row) == 0) return true;
    const std::string_view key = cells_.at(row, time_.value_or(values_[0]));
    if (content_of(key) != Content::text) return false;
    const bool has_digits = std::any_of(key.begin(), key.end(), is_digit);
    const bool is_sentence = std::count(key.begin(), key.end(), ' ') > 1;
    if (time_) return !is_digit(key[0]);
    return values_[0] == 0 ? !has_digits || is_sentence : count(row, Content::number) == 0;
  }

 private:
  const Cells& cells_;
  std::optional<std::size_t> time_;
  std::vector<std::size_t> values_;
};

// Loggers describe each column in several rows: its device, its name, its kind and its unit. The
// names are the lowest row that tells the most columns apart.
std::size_t find_row_of_names(const Cells& cells, const RowShape& shape, std::size_t lowest) {
  constexpr std::size_t most_header_rows = 8;
  const auto count_names = [&](std::size_t row) {
    std::set<std::string_view> names;
    for (std::size_t column = 0; column < std::min(cells.width(lowest), judged_columns); ++column) {
      const std::string_view cell = cells.at(row, column);
      const bool is_kind = is_one_of(cell, {"Analog", "Counter", "Status", "Avg", "Smp", "Tot"});
      if (column != shape.key_column() && !without_unit(cell).empty() && !is_unit(cell) && !is_kind)
        names.insert(cell);
    }
    return names.size();
  };
  std::size_t best = lowest;
  for (std::size_t row = lowest; row-- > 0 && lowest - row < most_header_rows;) {
    if (!shape.is_header(row) || is_comment(cells, row) != is_comment(cells, lowest) ||
        shape.count(row, Content::number) > 0 || cells.width(row) < cells.extent(lowest)) {
      break;
    }
    if (count_names(row) > count_names(best)) best = row;
  }
  return best;
}

// Of the rows below the names, the one with the most units.
std::size_t find_row_of_units(const Cells& cells, std::size_t names, std::size_t lowest) {
  std::pair<std::size_t, std::size_t> best;
  for (std::size_t row = names + 1; row <= lowest; ++row) {
    std::size_t units = 0;
    for (std::size_t column = 0; column < std::min(cells.width(row), judged_columns); ++column) {
      const std::string_view cell = cells.at(row, column);
      units += is_unit(cell) || without_unit(cell) != cell ? 1 : 0;
    }
    best = std::max(best, {units, row});
  }
  return best.second;
}

// `lowest` is the lowest row of names. Returns the first row of the body.
std::size_t take_header(const Cells& cells, const RowShape& shape, std::size_t lowest,
                        RowNumbers& header) {
  const auto row = static_cast<std::uint32_t>(lowest);
  header = {row};
  const std::size_t names = find_row_of_names(cells, shape, lowest);
  const bool is_above_units =
      names + 1 == lowest && (is_comment(cells, names) || cells.extent(names) > cells.extent(row));
  if (shape.is_timed() && (names + 1 < lowest || is_above_units)) {
    header = {static_cast<std::uint32_t>(names),
              static_cast<std::uint32_t>(find_row_of_units(cells, names, lowest))};
    return lowest + 1;
  }
  if (row == 0 || !shape.is_header(row - 1) || is_comment(cells, row - 1)) return lowest + 1;
  const bool upper_is_text = shape.count(row - 1, Content::number) == 0;
  if (upper_is_text && shape.count(row, Content::number) > 0 && !shape.is_timed()) {
    header = {row - 1};  // The lower row is data with a mistake in it.
    return lowest;
  }
  if (holds_only_units(cells, row) || (cells.at(row, 0).empty() && !cells.at(row - 1, 0).empty())) {
    header = {row - 1, row};
  } else if (shape.is_timed() && upper_is_text && cells.extent(row - 1) == cells.extent(row)) {
    header = {row, row - 1};
  }
  return lowest + 1;
}

// Walks up from the typical row to the names. Returns the first row of the body.
std::size_t find_header(const Cells& cells, const RowShape& shape, std::size_t typical,
                        RowNumbers& header) {
  std::size_t first = typical;
  std::optional<std::size_t> commented;
  const auto fits = [&](std::size_t row) { return cells.extent(row) >= cells.extent(typical); };
  for (std::size_t row = typical; row-- > 0;) {
    if (cells.width(row) == 0) continue;
    if (is_comment(cells, row)) {
      if (shape.is_header(row) && (!commented || (fits(row) && !fits(*commented)))) commented = row;
    } else if (shape.is_header(row)) {
      if (commented && *commented < first && fits(*commented) && !fits(row)) break;  // A title.
      return take_header(cells, shape, row, header);
    } else if (shape.could_be_data(row)) {
      first = row;
    }
  }
  if (commented && *commented < first) take_header(cells, shape, *commented, header);
  return first;
}

// Adds the rows of data from `first` up to `end`.
void take_body(const Cells& cells, const RowShape& shape, std::size_t first, std::size_t end,
               Layout& layout) {
  layout.body.reserve(end - first);
  for (std::size_t row = first; row < end; ++row) {
    // In a single column, a blank line cannot be told from an empty cell: it stays, as a gap.
    const auto is_data = [&] {
      if (cells.width(row) == 0) return layout.columns == 1 && row > first;
      return shape.could_be_data(row) && !is_summary(cells, row) &&
             (layout.header.empty() || !repeats_row(cells, row, layout.header[0]));
    };
    if (shape.is_plainly_data(row) || is_data())
      layout.body.push_back(static_cast<std::uint32_t>(row));
  }
  while (!layout.body.empty() && shape.is_footer(layout.body.back())) layout.body.pop_back();
}

// Where a table begins in a file that may hold several.
struct BlockStart {
  RowNumbers header;
  std::size_t first;    // Of its body.
  std::size_t typical;  // A row of it that has values.

  std::size_t top() const { return header.empty() ? first : std::ranges::min(header); }
};

// The block whose first row of data is `row`, if a header stands above it. Names other than those
// of `main` must show that they are no caption: by naming the time, or by a blank line before them.
std::optional<BlockStart> block_from(const Cells& cells, std::size_t above, std::size_t row,
                                     const BlockStart& main, bool is_timed) {
  const RowShape shape(cells, row);
  if (shape.is_timed() != is_timed || is_summary(cells, row)) return std::nullopt;
  if (repeats_row(cells, above, std::ranges::max(main.header)) && main.header.size() == 1)
    return BlockStart{{static_cast<std::uint32_t>(above)}, row, main.typical};
  if (!shape.is_header(above) || cells.extent(above) < 2) return std::nullopt;
  BlockStart start{{}, row, row};
  take_header(cells, shape, above, start.header);
  const std::size_t names = start.header[0];
  if (have_same_names(cells, names, main.header[0]))
    return BlockStart{start.header, row, main.typical};

  const std::string_view corner = cells.at(names, shape.key_column());
  const bool names_time = is_timed && (names_a_time(corner) || part_named(corner) ||
                                       corner == cells.at(main.header[0], shape.key_column()));
  const bool is_apart = start.top() > 0 && cells.width(start.top() - 1) == 0;
  const bool is_header = (names_time || is_apart) && cells.width(names) >= cells.extent(row) &&
                         count_values(cells, names) == 0 && shape.count(row, Content::number) > 0;
  return is_header ? std::optional(start) : std::nullopt;
}

// All blocks, in order. Above a table without times, titles cannot be told from a block.
std::vector<BlockStart> find_block_starts(const Cells& cells, const RowShape& shape,
                                          const BlockStart& main) {
  std::vector<BlockStart> starts;
  const std::size_t none = cells.rows();
  std::size_t text_above = none;
  const auto has_values = [&](std::size_t row) {
    return row < cells.rows() && !is_comment(cells, row) && count_values(cells, row) > 0;
  };
  for (std::size_t row = shape.is_timed() ? 0 : main.top(); row < cells.rows(); ++row) {
    if (row == main.top()) {
      starts.push_back(main);
      row = std::max(main.first, main.typical);
      text_above = none;
      continue;
    }
    const std::string_view key = cells.at(row, shape.key_column());
    const auto is_data = [&] {
      return !key.empty() && (is_digit(key[0]) || read_plain_number(key) || shape.has_time(row));
    };
    if ((text_above == none && is_data()) || cells.width(row) == 0 || is_comment(cells, row))
      continue;
    if (!has_values(row) || repeats_row(cells, row, main.header[0])) {
      text_above = row;
    } else if (text_above != none) {
      const auto start = block_from(cells, text_above, row, main, shape.is_timed());
      const bool is_title = row < main.top() && (row + 1 == main.top() || !has_values(row + 1));
      if (start && !is_title && (starts.empty() || start->top() > starts.back().first))
        starts.push_back(*start);
      text_above = none;
    }
  }
  return starts;
}

std::size_t most_common_extent(const Cells& cells) {
  std::map<std::size_t, std::size_t> cells_by_extent;
  for (std::size_t row = 0; row < std::min(cells.rows(), judged_rows); ++row) {
    if (!is_comment(cells, row)) cells_by_extent[cells.extent(row)] += cells.extent(row);
  }
  std::pair<std::size_t, std::size_t> best;
  for (const auto& [extent, count] : cells_by_extent) best = std::max(best, {count, extent});
  return best.second;
}

}  // namespace

std::size_t count_values(const Cells& cells, std::size_t row) {
  std::size_t values = 0;
  for (std::size_t column = 0; column < std::min(cells.width(row), judged_columns); ++column) {
    const Content content = content_of(cells.at(row, column));
    values += content == Content::number || content == Content::time ? 1 : 0;
  }
  return values;
}

bool have_same_names(const Cells& cells, std::size_t row, std::size_t other) {
  if (cells.extent(row) != cells.extent(other)) return false;
  for (std::size_t column = 0, extent = cells.extent(row); column < extent; ++column) {
    if (loose_form(cells.at(row, column)) != loose_form(cells.at(other, column))) return false;
  }
  return true;
}

Layout find_series_layout(const Cells& cells) {
  const auto typical = typical_row(cells);
  if (!typical) return find_records_layout(cells);
  const RowShape shape(cells, *typical);
  Layout layout;
  const std::size_t first = find_header(cells, shape, *typical, layout.header);
  layout.columns = cells.width(*typical);
  if (!layout.header.empty()) layout.columns = cells.width(layout.header[0]);

  const BlockStart main{layout.header, first, *typical};
  const auto starts =
      main.header.empty() ? std::vector{main} : find_block_starts(cells, shape, main);
  layout.title_rows = main.header.empty() ? first : starts[0].header[0];
  if (starts.size() == 1) {
    take_body(cells, shape, first, cells.rows(), layout);
    return layout;
  }
  for (std::size_t k = 0; k < starts.size(); ++k) {
    const BlockStart& start = starts[k];
    Layout block{.header = start.header,
                 .columns = cells.width(start.header[0]),
                 .title_rows = layout.title_rows};
    const std::size_t end = k + 1 < starts.size() ? starts[k + 1].top() : cells.rows();
    take_body(cells, start.typical == *typical ? shape : RowShape(cells, start.typical),
              start.first, std::max(start.first, end), block);
    if (block.body.empty()) continue;
    if (have_same_names(cells, block.header[0], layout.header[0]))
      layout.body.insert(layout.body.end(), block.body.begin(), block.body.end());
    layout.blocks.push_back(std::move(block));
  }
  return layout;
}

Layout find_records_layout(const Cells& cells) {
  const std::size_t extent = most_common_extent(cells);
  Layout layout;
  for (std::uint32_t row = 0; row < cells.rows(); ++row) {
    if (cells.width(row) == 0) continue;
    const bool is_note =
        is_comment(cells, row) && (layout.header.empty() || cells.extent(row) == 1);
    if (layout.header.empty() && !is_note && cells.extent(row) >= extent) {
      layout.header = {row};
      layout.columns = cells.width(row);
    } else if (!layout.header.empty() && !is_note && !repeats_row(cells, row, layout.header[0])) {
      layout.body.push_back(row);
    }
  }
  const auto is_footer = [&](std::size_t row) {
    const std::string_view text = cells.at(row, 0);
    const bool is_prose = text.find(' ') != std::string_view::npos;
    return extent > 1 && (is_summary(cells, row) || (cells.extent(row) == 1 && is_prose));
  };
  while (!layout.body.empty() && is_footer(layout.body.back())) layout.body.pop_back();
  if (layout.body.size() > 1 && cells.at(layout.body[0], 0).empty() &&
      count_values(cells, layout.body[0]) == 0 && count_values(cells, layout.body[1]) > 0) {
    layout.header.push_back(layout.body[0]);  // Units.
    layout.body.erase(layout.body.begin());
  }
  return layout;
}

}  // namespace netwatt
