#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "netwatt/error.hpp"

namespace netwatt {

/// Rows of texts, as a CSV file or a worksheet holds them, at four bytes a cell beside the text.
class Cells {
 public:
  explicit Cells(Place file) : file_(std::move(file)) {}

  std::size_t rows() const { return lines_.size(); }
  /// Empty cells count, but a row of nothing else has width 0.
  std::size_t width(std::size_t row) const { return row_starts_[row + 1] - row_starts_[row]; }
  /// The width without the empty cells at the end.
  std::size_t extent(std::size_t row) const;
  /// Without blanks around it; empty past the end of the row.
  std::string_view at(std::size_t row, std::size_t column) const {
    if (column >= width(row)) return {};
    const std::size_t cell = row_starts_[row] + column;
    return {text_.data() + cell_starts_[cell], cell_starts_[cell + 1] - cell_starts_[cell]};
  }
  const Place& file() const { return file_; }
  Place place(std::size_t row) const { return {file_.file, lines_[row]}; }
  bool contains(char c) const { return text_.find(c) != std::string::npos; }

  void reserve(std::size_t bytes) { text_.reserve(bytes); }
  void add_cell(std::string_view text);
  void end_row(int line);

 private:
  void check_limit(std::size_t count, std::size_t most, const char* what) const;

  Place file_;
  std::string text_;
  std::vector<std::uint32_t> cell_starts_{0};
  std::vector<std::uint32_t> row_starts_{0};
  std::vector<int> lines_;
};

}  // namespace netwatt
