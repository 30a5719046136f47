#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tables/sheet/opening.hpp"

namespace netwatt {

struct Heading {
  std::string name;
  std::string unit;
};

/// Puts what a format holds into cells, so that every option of a table applies to it.
class TableWriter {
 public:
  TableWriter(const Place& file, const std::vector<Heading>& headings);

  /// Refuses so many rows before the memory for them is taken.
  void expect_rows(std::size_t rows) const;
  /// An empty text is a gap.
  void add_cell(std::string_view text) { cells_.add_cell(text.empty() ? "n/a" : text); }
  /// Adds a start and an end as `clock` shows them, with offsets unless `as_readings`.
  void add_interval(Seconds start, Seconds end, const Zone& clock, bool as_readings);
  /// `line` is where the row's values stand in the file.
  void end_row(int line);
  /// `format` is its name for the user.
  OpenedFile finish(const char* format) &&;

 private:
  Cells cells_;
  Layout layout_;
};

/// A cell that can only be read as `number`, whatever decimal mark the cells around it have.
std::string cell_of_number(double number);

/// Refuses a text that is too large to be held as a tree.
void check_document_size(std::string_view text, const Place& file);

}  // namespace netwatt
