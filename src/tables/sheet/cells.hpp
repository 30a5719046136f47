#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/limits.hpp"
#include "netwatt/error.hpp"

namespace netwatt {

/// Rows of texts, as a CSV file or a worksheet holds them. The cells stay where they are in one
/// text, each followed by one character that belongs to none.
class Cells {
 public:
  explicit Cells(Place file, std::string text = {})
      : file_(std::move(file)), text_(std::move(text)) {}

  std::size_t rows() const { return lines_.size(); }
  /// Empty cells count, but a row of nothing else has width 0.
  std::size_t width(std::size_t row) const { return row_starts_[row + 1] - row_starts_[row] - 1; }
  /// The width without the empty cells at the end.
  std::size_t extent(std::size_t row) const;
  /// Without blanks around it; empty past the end of the row.
  std::string_view at(std::size_t row, std::size_t column) const {
    return column < width(row) ? cell(row_starts_[row] + column) : std::string_view();
  }
  const Place& file() const { return file_; }
  Place place(std::size_t row) const { return {file_.file, lines_[row]}; }

  /// For whoever finds the cells, who may rewrite each within its place.
  std::string& text() { return text_; }
  void reserve(std::size_t rows, std::size_t cells);
  /// The next cell reaches up to `end` in the text.
  void end_cell(std::size_t end) {
    edges_.push_back(static_cast<std::uint32_t>(end + 1));
    if (edges_.size() - row_starts_.back() > limits::table_columns + 1) {
      refuse_size(limits::table_columns, "columns");
    }
  }
  /// Appends the next cell to the text.
  void add_cell(std::string_view text);
  void end_row(int line);

 private:
  std::string_view cell(std::size_t edge) const {
    const std::string_view text(text_.data() + edges_[edge], edges_[edge + 1] - edges_[edge] - 1);
    const auto is_visible = [](char c) { return c > ' ' && c < '\x7F'; };
    const bool is_bare = text.empty() || (is_visible(text.front()) && is_visible(text.back()));
    return is_bare ? text : without_padding(text);
  }
  static std::string_view without_padding(std::string_view text);
  [[noreturn]] void refuse_size(std::size_t most, const char* what) const;

  Place file_;
  std::string text_;
  std::vector<std::uint32_t> edges_{0};  // For each row, where its cells start, and where it ends.
  std::vector<std::uint32_t> row_starts_{0};
  std::vector<int> lines_;
};

}  // namespace netwatt
