#include "tables/sheet/cells.hpp"

#include <fmt/format.h>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace netwatt {
namespace {

std::string_view without_padding(std::string_view text) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  const auto is_visible = [](char c) { return c > ' ' && c < '\x7F'; };
  if (text.empty() || (is_visible(text.front()) && is_visible(text.back()))) return text;
  text = trim(text);
  while (text.starts_with(no_break_space)) text = trim(text.substr(2));
  while (text.ends_with(no_break_space)) text = trim(text.substr(0, text.size() - 2));
  return text;
}

}  // namespace

std::size_t Cells::extent(std::size_t row) const {
  std::size_t count = width(row);
  while (count > 0 && at(row, count - 1).empty()) --count;
  return count;
}

void Cells::add_cell(std::string_view text) {
  check_limit(cell_starts_.size() - row_starts_.back(), limits::table_columns, "columns");
  check_limit(cell_starts_.size(), limits::table_cells, "cells");
  check_limit(text_.size() + text.size(), limits::file_bytes, "bytes of text");
  text_ += without_padding(text);
  cell_starts_.push_back(static_cast<std::uint32_t>(text_.size()));
}

void Cells::end_row(int line) {
  check_limit(rows() + 1, limits::table_rows, "rows");
  const bool is_blank = cell_starts_[row_starts_.back()] == text_.size();
  if (is_blank) cell_starts_.resize(row_starts_.back() + 1);
  if (is_blank && rows() > 0 && width(rows() - 1) == 0) return;  // One stands for a run of them.
  row_starts_.push_back(static_cast<std::uint32_t>(cell_starts_.size() - 1));
  lines_.push_back(line);
}

void Cells::check_limit(std::size_t count, std::size_t most, const char* what) const {
  if (count <= most) return;
  throw InputError(file_, fmt::format("the table has more than the limit of {} {}", most, what),
                   "Split it, or leave out what the model does not use.");
}

}  // namespace netwatt
