#include "tables/sheet/cells.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/large_buffer.hpp"
#include "base/text.hpp"

namespace netwatt {

std::size_t Cells::extent(std::size_t row) const {
  std::size_t count = width(row);
  while (count > 0 && at(row, count - 1).empty()) --count;
  return count;
}

void Cells::reserve(std::size_t rows, std::size_t cells) {
  rows = std::min(rows, limits::table_rows);
  reserve_large(edges_, std::min(cells, limits::table_cells) + rows + 1);
  row_starts_.reserve(rows + 1);
  lines_.reserve(rows);
}

void Cells::add_cell(std::string_view text) {
  if (text_.size() + text.size() > limits::file_bytes) refuse_size(limits::file_bytes, "bytes");
  text_ += text;
  end_cell(text_.size());
  text_ += '\n';
}

void Cells::end_row(int line) {
  if (rows() == limits::table_rows) refuse_size(limits::table_rows, "rows");
  if (edges_.size() - rows() > limits::table_cells + 1) refuse_size(limits::table_cells, "cells");
  const std::uint32_t next = edges_.back();
  std::size_t filled = row_starts_.back();
  while (filled + 1 < edges_.size() && cell(filled).empty()) ++filled;
  if (filled + 1 == edges_.size()) {
    edges_.resize(row_starts_.back() + 1);
    edges_.back() = next;
    if (rows() > 0 && width(rows() - 1) == 0) return;  // One blank row stands for a run of them.
  }
  row_starts_.push_back(static_cast<std::uint32_t>(edges_.size()));
  lines_.push_back(line);
  edges_.push_back(next);
}

std::string_view Cells::without_padding(std::string_view text) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  text = trim(text);
  while (text.starts_with(no_break_space)) text = trim(text.substr(2));
  while (text.ends_with(no_break_space)) text = trim(text.substr(0, text.size() - 2));
  return text;
}

void Cells::refuse_size(std::size_t most, const char* what) const {
  throw InputError(file_, fmt::format("the table has more than the limit of {} {}", most, what),
                   "Split it, or leave out what the model does not use.");
}

}  // namespace netwatt
