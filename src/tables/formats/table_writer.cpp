#include "tables/formats/table_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tables/sheet/cell_number.hpp"

namespace netwatt {

TableWriter::TableWriter(const Place& file, const std::vector<Heading>& headings)
    : cells_(file), layout_{.header = {0}, .columns = headings.size()} {
  for (const Heading& each : headings) cells_.add_cell(each.name);
  cells_.end_row(1);
  if (std::ranges::all_of(headings, &std::string::empty, &Heading::unit)) return;
  for (const Heading& each : headings) {
    cells_.add_cell(each.unit.empty() ? "" : '(' + each.unit + ')');
  }
  cells_.end_row(1);
  layout_.header.push_back(1);
}

void TableWriter::expect_rows(std::size_t rows) const {
  if (rows <= limits::table_rows && rows * layout_.columns <= limits::table_cells) return;
  throw InputError(cells_.file(),
                   fmt::format("the table has {} rows of {} cells, more than the limit of {} rows "
                               "or {} cells",
                               rows, layout_.columns, limits::table_rows, limits::table_cells),
                   "Split it, or leave out what the model does not use.");
}

void TableWriter::add_interval(Seconds start, Seconds end, const Zone& clock, bool as_readings) {
  for (const Seconds moment : {start, end}) {
    add_cell(as_readings ? Zone().format(clock.clock(moment)) : clock.format(moment));
  }
}

void TableWriter::end_row(int line) {
  const auto row = static_cast<std::uint32_t>(cells_.rows());
  cells_.end_row(line);
  if (cells_.rows() > row) layout_.body.push_back(row);
}

OpenedFile TableWriter::finish(const char* format) && {
  Value description{{"file", cells_.file().text()}, {"format", format}};
  return {.cells = std::move(cells_),
          .layout = std::move(layout_),
          .description = std::move(description)};
}

// A fourth decimal keeps 1.234 from being taken for grouped digits.
std::string cell_of_number(double number) {
  const std::string text = fmt::format("{}", number);
  return read_cell_number(text).is_ambiguous() ? text + '0' : text;
}

void check_document_size(std::string_view text, const Place& file) {
  if (text.size() <= limits::model_file_bytes) return;
  throw InputError(file,
                   fmt::format("the file is larger than the limit of {} MiB for JSON and XML",
                               limits::model_file_bytes / limits::mebibyte),
                   "Split it, or convert it to CSV.");
}

}  // namespace netwatt
