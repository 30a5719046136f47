#include "tables/sheet/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/files.hpp"
#include "base/text.hpp"
#include "tables/sheet/csv.hpp"
#include "tables/sheet/unfold.hpp"

namespace netwatt {
namespace {

// The decimal marks that some cells can only be read with.
struct MarkEvidence {
  bool point = false;
  bool comma = false;

  void add(std::string_view cell) {
    const auto could_tell = [&](char c) { return (c == '.' && !point) || (c == ',' && !comma); };
    if (std::none_of(cell.begin(), cell.end(), could_tell)) return;
    if (cell.find(':') != std::string_view::npos) return;  // A time.
    const CellNumber number = read_cell_number(cell);
    point = point || (number.with_point && !number.with_comma);
    comma = comma || (number.with_comma && !number.with_point);
  }
  bool is_empty() const { return !point && !comma; }
  char mark() const { return point == comma ? '\0' : point ? '.' : ','; }
};

}  // namespace

std::unique_ptr<Sheet> Sheet::read(const std::filesystem::path& path, const SheetOptions& options,
                                   FindLayout find_layout, const Place& named_at) {
  return parse(read_file(path, named_at), Place::in(path.string()), options, find_layout, named_at);
}

std::unique_ptr<Sheet> Sheet::parse(std::string bytes, const Place& file,
                                    const SheetOptions& options, FindLayout find_layout,
                                    const Place& named_at) {
  OpenedFile opened = open_table(std::move(bytes), file, options, named_at);
  std::unique_ptr<Sheet> sheet(new Sheet(std::move(opened.cells)));
  sheet->description_ = std::move(opened.description);
  sheet->facts_ = std::move(opened.facts);
  sheet->is_delimited_ = opened.separator.has_value();
  sheet->encoding_is_guessed_ = opened.encoding_is_guessed;
  sheet->layout_ = opened.layout ? std::move(*opened.layout) : find_layout(sheet->cells_);
  if (sheet->body().empty()) {
    throw InputError(file, "the table has no rows of data", "Check that this is the right file.");
  }
  check_uncalculated(sheet->cells_, sheet->layout_, sheet->facts_.uncalculated);
  if (options.may_unfold && unfold_times(sheet->cells_, sheet->layout_)) {
    sheet->facts_.uncalculated.clear();  // What is left of them is in totals.
  }
  sheet->name_columns();
  sheet->missing_ = options.missing;
  const std::optional<char> decimal = opened.decimal ? opened.decimal : options.decimal;
  sheet->decimal_is_given_ = decimal.has_value();
  sheet->decimal_marks_.assign(sheet->names().size(), decimal.value_or('.'));
  if (!decimal && opened.may_hold_commas) {
    sheet->find_decimal_marks(opened.separator.value_or(no_separator));
  }
  if (opened.layout) return sheet;

  const auto& marks = sheet->decimal_marks_;
  sheet->description_.add("decimal",
                          std::count(marks.begin(), marks.end(), ',') > 0 ? "comma" : "point");
  if (sheet->has_header()) {
    sheet->description_.add("header_line", sheet->place(sheet->layout_.header[0]).line);
  }
  sheet->description_.add("first_line", sheet->place(sheet->body().front()).line);
  sheet->description_.add("last_line", sheet->place(sheet->body().back()).line);
  return sheet;
}

void Sheet::name_columns() {
  const std::size_t columns = std::max(layout_.columns, cells_.extent(body().front()));
  std::vector<std::string> headers(columns);
  std::vector<std::string> details(layout_.header.size() > 1 ? columns : 0);
  for (std::size_t column = 0; column < columns; ++column) {
    headers[column] =
        has_header() ? cells_.at(layout_.header[0], column) : std::to_string(column + 1);
    if (!details.empty()) details[column] = cells_.at(layout_.header[1], column);
  }
  if (headers[0].size() > 1 && headers[0][0] == '#') headers[0] = trim(headers[0].substr(1));
  names_ = std::make_unique<ColumnNames>(std::move(headers), std::move(details));
}

// A column's own cells settle its mark, else the other columns do if they agree.
void Sheet::find_decimal_marks(char separator) {
  std::vector<MarkEvidence> columns(names().size());
  for (const std::size_t row : body()) {
    const std::size_t width = std::min(cells_.width(row), columns.size());
    for (std::size_t column = 0; column < width; ++column)
      columns[column].add(cells_.at(row, column));
  }
  MarkEvidence table;
  for (const MarkEvidence& column : columns) {
    table = {table.point || column.point, table.comma || column.comma};
  }
  for (std::size_t column = 0; column < columns.size(); ++column) {
    decimal_marks_[column] = (columns[column].is_empty() ? table : columns[column]).mark();
  }
  // Semicolons are the sign of a region that groups digits with points; elsewhere 1.234 is plain.
  point_is_usual_ = separator != ';' && !table.comma;
}

std::optional<double> Sheet::choose(const CellNumber& number, std::size_t column) const {
  if (!decimal_is_given_ && !number.is_ambiguous()) {
    return number.with_point ? number.with_point : number.with_comma;
  }
  const char mark = decimal_marks_[column];
  if (mark != '\0') return mark == '.' ? number.with_point : number.with_comma;
  const bool has_point = std::abs(*number.with_point) < std::abs(*number.with_comma);
  return point_is_usual_ && has_point ? number.with_point : std::nullopt;
}

bool Sheet::has_value(std::size_t row, std::size_t column) const {
  return !is_missing(cells_.at(row, column)) && !is_marked_missing(row, column);
}

bool Sheet::is_marked_missing(std::size_t row, std::size_t column) const {
  return missing_ && std::any_of(missing_->begin(), missing_->end(), [&](const Value& mark) {
           return mark.is_number() ? bare_number(row, column) == mark.number()
                                   : equal_ignoring_case(cells_.at(row, column), mark.text());
         });
}

std::optional<double> Sheet::bare_number(std::size_t row, std::size_t column) const {
  const std::string_view cell = cells_.at(row, column);
  if (const char mark = decimal_marks_[column]; mark != '\0') {
    if (const auto plain = read_plain_number(cell, mark)) return plain;
  }
  const CellNumber number = read_cell_number(cell);
  return number.unit.empty() ? choose(number, column) : std::nullopt;
}

double Sheet::number(std::size_t row, std::size_t column) const {
  if (cells_.width(row) > layout_.columns) check_width(row);
  if (!facts_.uncalculated.empty()) check_calculated(row, column);
  if (missing_ && is_marked_missing(row, column)) return std::numeric_limits<double>::quiet_NaN();
  const double quick = read_short_number(cells_.at(row, column), decimal_marks_[column]);
  return std::isnan(quick) ? number_in_any_form(row, column) : quick;
}

double Sheet::number_in_any_form(std::size_t row, std::size_t column) const {
  if (const auto bare = bare_number(row, column)) return *bare;
  if (!has_value(row, column)) return std::numeric_limits<double>::quiet_NaN();
  const CellNumber number = read_cell_number(cells_.at(row, column));
  const auto chosen = choose(number, column);
  if (!chosen && number.is_ambiguous()) {
    refuse_cell(row, column,
                fmt::format("could be {} or {}", *number.with_point, *number.with_comma),
                R"(Give the table's decimal mark with the option decimal: "." or decimal: ",".)");
  }
  if (!chosen) {
    refuse_cell(row, column,
                number.is_number() ? "does not fit the option decimal" : "is not a number",
                "Correct it. If it marks a gap, list it in the table's option missing, and give "
                "the option fill.");
  }
  if (number.unit != unit(column)) {
    refuse_cell(row, column, "is not in the unit of the column's first number",
                "Write the whole column in one unit.");
  }
  return *chosen;
}

std::string Sheet::unit(std::size_t column) const {
  constexpr std::size_t searched_rows = 100;
  for (std::size_t i = 0; i < std::min(body().size(), searched_rows); ++i) {
    const CellNumber number = read_cell_number(cells_.at(body()[i], column));
    if (number.is_number()) return number.unit;
  }
  return {};
}

void Sheet::check_width(std::size_t row) const {
  if (!is_delimited_ || cells_.width(row) <= layout_.columns) return;
  if (cells_.extent(row) <= layout_.columns) return;
  throw InputError(place(row),
                   fmt::format("this row has {} cells, but the {} has {}", cells_.extent(row),
                               has_header() ? "header" : "table", layout_.columns),
                   "Put quotes around a cell that holds the separator, such as a number with a "
                   "comma, or name every column.");
}

void Sheet::check_calculated(std::size_t row, std::size_t column) const {
  if (facts_.uncalculated.contains({row, column})) refuse_uncalculated(cells_, row, column);
}

void Sheet::refuse_cell(std::size_t row, std::size_t column, const std::string& fault,
                        const std::string& remedy) const {
  throw InputError(place(row),
                   fmt::format("{} in column {} {}", quote(cells_.at(row, column)),
                               quote(names().title(column)), fault),
                   remedy);
}

}  // namespace netwatt
