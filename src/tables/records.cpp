#include <fmt/format.h>

#include "base/limits.hpp"
#include "tables/data_set.hpp"
#include "tables/sheet/sheet.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

// A cell such as 1,234 that the file does not settle stays text, and is refused where it is used.
Value record_cell(const Sheet& sheet, std::size_t row, std::size_t column) {
  const std::string_view text = sheet.cells().at(row, column);
  Value value = Value::parse_scalar(text);
  std::optional<double> number = sheet.bare_number(row, column);
  if (!number) {  // A spreadsheet's formats show a number as it is, while a typed unit may be the
                  // wrong one.
    const CellNumber shown = read_cell_number(text);
    if (is_one_of(shown.unit, {"%", "$", "€", "£", "¥"})) number = sheet.choose(shown, column);
  }
  if (value.is_number() && !number) return std::string(text);
  if (number && (!value.is_number() || value.number() != *number)) return *number;
  return value;
}

}  // namespace

std::optional<std::size_t> Records::column(std::string_view name, const Place& place) const {
  return names->find(name, place);
}

Records read_records(const std::filesystem::path& file, const Place& named_at, bool may_be_empty) {
  const auto sheet =
      Sheet::read(file, {.may_be_empty = may_be_empty}, find_records_layout, named_at);
  Records records;
  records.header = sheet->names().headers();
  while (records.header.size() > 1 && records.header.back().empty()) records.header.pop_back();
  records.names = std::make_shared<const ColumnNames>(records.header);
  const std::size_t count = sheet->body().size() * records.header.size();
  if (count > limits::yaml_nodes) {
    throw InputError(
        sheet->cells().file(),
        fmt::format("the table has {} cells, more than the limit of {}", count, limits::yaml_nodes),
        "Leave out the columns that the model does not use.");
  }
  records.cells.reserve(count);
  for (const std::size_t row : sheet->body()) {
    sheet->check_width(row);
    for (std::size_t column = 0; column < records.header.size(); ++column) {
      sheet->check_calculated(row, column);
      records.cells.push_back(record_cell(*sheet, row, column));
      records.cells.back().at(sheet->place(row));
    }
  }
  return records;
}

}  // namespace netwatt
