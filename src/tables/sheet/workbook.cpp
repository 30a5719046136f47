#include "tables/sheet/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "base/encoding.hpp"
#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/formats/table_writer.hpp"
#include "tables/formats/xml.hpp"
#include "tables/sheet/cell_number.hpp"
#include "tables/sheet/cell_time.hpp"
#include "tables/sheet/layout.hpp"
#include "tables/sheet/words.hpp"
#include "tables/sheet/workbook_package.hpp"

namespace netwatt {
namespace {

constexpr std::size_t most_sheet_columns = 16384;
constexpr double days_from_1900_to_1904 = 1462;

// Removes _xHHHH_ from the start of `text`, and returns the unit of UTF-16 that it stands for.
std::optional<char32_t> take_escape(std::string_view& text) {
  if (text.size() < 7 || !text.starts_with("_x") || text[6] != '_') return std::nullopt;
  unsigned unit = 0;
  if (std::from_chars(&text[2], &text[6], unit, 16).ptr != &text[6]) return std::nullopt;
  text.remove_prefix(7);
  return unit;
}

// A line break is written as _x000D_ and \n, and an underscore that would open such an escape as
// _x005F_.
std::string without_escapes(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    std::optional<char32_t> character = take_escape(text);
    if (!character) {
      plain += text[0];
      text.remove_prefix(1);
      continue;
    }
    if (*character >= 0xD800 && *character < 0xE000) {
      const char32_t low = *character < 0xDC00 ? take_escape(text).value_or(0) : 0;
      character = low >= 0xDC00 && low < 0xE000
                      ? 0x10000 + ((*character - 0xD800) << 10) + (low - 0xDC00)
                      : 0xFFFD;
    }
    if (character == U'\r' && text.starts_with('\n')) continue;
    if (character != U'\0') append_character(plain, character == U'\r' ? U'\n' : *character);
  }
  return plain;
}

// The text of a string item, whose runs may differ in font.
std::string text_of_item(pugi::xml_node item) {
  std::string text = child_named(item, "t").child_value();
  for (const pugi::xml_node run : item) {
    if (local_name(run.name()) == "r") text += child_named(run, "t").child_value();
  }
  return without_escapes(text);
}

enum class Shown : char { number, date, time_of_day };

// A format's code in lower case, without its literal texts, colours and conditions.
std::string symbols_of_code(std::string_view code) {
  std::string symbols;
  for (Scanner scanner(code); !scanner.at_end();) {
    const char c = scanner.take(1)[0];
    if (c == '\\' || c == '_' || c == '*') {
      scanner.take(1);
    } else if (c == '"' || c == '[') {
      scanner.take(scanner.rest().find(c == '"' ? '"' : ']') + 1);
    } else {
      symbols += is_letter(c) ? static_cast<char>(c | 0x20) : c;
    }
  }
  return symbols;
}

// Programs write units without quotes, as in 0.0 kWh, so a place for a digit makes a number unless
// it is a fraction of a second. An m is a month unless it stands with hours or seconds.
Shown shown_by_code(std::string_view code) {
  const std::string symbols = symbols_of_code(code);
  const auto has = [&](std::string_view text) { return symbols.find(text) != std::string::npos; };
  if (has("yy")) return Shown::date;
  if (has("general") || has("#") || has("?") || (has("0") && !has("s.0") && !has("s,0")))
    return Shown::number;
  if (has("y") || has("d") || has("mmm")) return Shown::date;
  if (has("h") || has(":")) return Shown::time_of_day;
  return has("m") ? Shown::date : Shown::number;
}

Shown shown_by_built_in(int id) {
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return Shown::time_of_day;
  const bool is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ||
                       (id >= 71 && id <= 81);
  return is_date ? Shown::date : Shown::number;
}

// 0 for "A1", 27 for "AB1".
std::size_t column_of_reference(std::string_view reference) {
  std::size_t column = 0;
  for (const char c : Scanner(reference.substr(0, 4)).take_while(is_letter)) {
    column = 26 * column + (c & 0x1F);
  }
  return column - 1;
}

// Finds the formulas of a sheet that were never calculated. Most programs that write formulas leave
// out the result. XlsxWriter writes 0, and asks for a calculation when the workbook is opened.
class FormulaSurvey {
 public:
  explicit FormulaSurvey(bool zeros_are_suspect) : zeros_are_suspect_(zeros_are_suspect) {}

  // Returns false if the cell has a formula, but nothing for its result.
  bool note(pugi::xml_node cell, std::size_t row, int line, std::size_t column) {
    const pugi::xml_node formula = child_named(cell, "f");
    const auto array = arrays_.find(column);
    if (!formula && (array == arrays_.end() || array->second < line)) return true;
    if (std::string_view(formula.attribute("t").value()) == "array") note_array(formula, column);
    const pugi::xml_node result = child_named(cell, "v");
    const std::string_view text = result.text().get();
    const std::string_view type = cell.attribute("t").as_string("n");
    if (text.empty() && type != "inlineStr" && !(result && type == "str")) {
      missing_.emplace(row, column);
      return false;
    }
    if (text == "0") {
      zeros_.emplace_back(row, column);
    } else {
      with_results_.insert(column);
    }
    return true;
  }

  // A 0 is a result if another formula in its column has one.
  Uncalculated finish() && {
    for (const auto& zero : zeros_) {
      if (zeros_are_suspect_ && !with_results_.contains(zero.second)) missing_.insert(zero);
    }
    return std::move(missing_);
  }

 private:
  // Only the first cell of a range such as B2:C9 holds the formula.
  void note_array(pugi::xml_node formula, std::size_t column) {
    const std::string_view range = formula.attribute("ref").value();
    Scanner corner(range.substr(range.find(':') + 1));
    const std::size_t last = column_of_reference(corner.take_while(is_letter));
    const std::int64_t line = corner.take_digits().value;
    for (; column <= last && last < most_sheet_columns; ++column) arrays_[column] = line;
  }

  bool zeros_are_suspect_;
  Uncalculated missing_;
  std::vector<std::pair<std::size_t, std::size_t>> zeros_;
  std::set<std::size_t> with_results_;
  std::map<std::size_t, std::int64_t> arrays_;  // By column, the last line that an array fills.
};

class Workbook {
 public:
  struct Tab {
    std::string name;
    std::string part;
    bool visible;
  };

  Workbook(std::string_view bytes, const Place& file) : package_(bytes, file) {
    const std::string main =
        part_of_kind(package_.links_of(""), "officeDocument", "xl/workbook.xml");
    if (main.ends_with(".bin") || !package_.has(main)) refuse_other_archive(main);
    const std::vector<Link> links = package_.links_of(main);
    read_tabs(package_.read(main), links);
    if (tabs_.empty()) refuse_other_archive(main);
    for (const pugi::xml_node item :
         package_.read(part_of_kind(links, "sharedStrings", "xl/sharedStrings.xml"))) {
      if (local_name(item.name()) == "si") strings_.push_back(text_of_item(item));
    }
    read_styles(package_.read(part_of_kind(links, "styles", "xl/styles.xml")));
  }

  const std::vector<Tab>& tabs() const { return tabs_; }

  OpenedFile read(const Tab& tab) {
    const pugi::xml_node root = package_.read(tab.part);
    if (!root) package_.refuse_damage("sheet " + quote(tab.name));
    Cells cells(package_.file());
    FormulaSurvey formulas(awaits_calculation_);
    int line = 0;
    for (const pugi::xml_node row : child_named(root, "sheetData")) {
      const int number = std::clamp(row.attribute("r").as_int(line + 1), 1, 1 << 30);
      if (number > line + 1) cells.end_row(line + 1);
      std::size_t column = 0;
      for (const pugi::xml_node cell : row) {
        if (local_name(cell.name()) != "c") continue;
        const pugi::xml_attribute reference = cell.attribute("r");
        const std::size_t own = reference ? column_of_reference(reference.value()) : column;
        if (own < column || own >= most_sheet_columns) package_.refuse_damage(quote(tab.name));
        for (; column < own; ++column) cells.add_cell({});
        const bool has_result = formulas.note(cell, cells.rows(), number, column);
        cells.add_cell(has_result ? text_of_cell(cell) : text_of_number(0, style_of(cell)));
        ++column;
      }
      cells.end_row(line = number);
    }
    return {.cells = std::move(cells),
            .description = {{"file", package_.file().text()}, {"sheet", tab.name}},
            .facts = {.serial_shift = serial_shift_, .uncalculated = std::move(formulas).finish()}};
  }

 private:
  using Link = WorkbookPackage::Link;

  static std::string part_of_kind(const std::vector<Link>& links, std::string_view kind,
                                  const char* usual) {
    const auto link = std::ranges::find(links, kind, &Link::kind);
    return link == links.end() ? usual : link->part;
  }

  [[noreturn]] void refuse_other_archive(const std::string& main) {
    const char* kind = main.ends_with(".bin")        ? "an .xlsb workbook"
                       : package_.has("content.xml") ? "an OpenDocument file"
                                                     : nullptr;
    if (kind != nullptr) {
      throw InputError(package_.file(),
                       fmt::format("this is {}, which netwatt does not read", kind),
                       "Save the table as .xlsx or CSV.");
    }
    throw InputError(package_.file(), "this is a zip archive, but no .xlsx workbook",
                     "Unpack it, or save the table as CSV or .xlsx.");
  }

  void read_tabs(pugi::xml_node root, const std::vector<Link>& links) {
    std::map<std::string, std::string> parts;
    for (const Link& link : links) parts[link.id] = link.part;
    if (child_named(root, "workbookPr").attribute("date1904").as_bool())
      serial_shift_ = days_from_1900_to_1904;
    awaits_calculation_ = child_named(root, "calcPr").attribute("fullCalcOnLoad").as_bool();
    for (const pugi::xml_node sheet : child_named(root, "sheets")) {
      const auto link = sheet.find_attribute(
          [](pugi::xml_attribute attribute) { return local_name(attribute.name()) == "id"; });
      const std::string_view state = sheet.attribute("state").as_string("visible");
      tabs_.push_back({without_escapes(sheet.attribute("name").value()), parts[link.value()],
                       state == "visible"});
    }
  }

  void read_styles(pugi::xml_node root) {
    std::map<int, Shown> custom;
    for (const pugi::xml_node format : child_named(root, "numFmts")) {
      custom[format.attribute("numFmtId").as_int()] =
          shown_by_code(format.attribute("formatCode").value());
    }
    for (const pugi::xml_node style : child_named(root, "cellXfs")) {
      const int id = style.attribute("numFmtId").as_int();
      styles_.push_back(custom.contains(id) ? custom[id] : shown_by_built_in(id));
    }
  }

  Shown style_of(pugi::xml_node cell) const {
    const std::size_t style = cell.attribute("s").as_uint();
    return style < styles_.size() ? styles_[style] : Shown::number;
  }

  std::string text_of_cell(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const pugi::xml_text value = child_named(cell, "v").text();
    if (type == "inlineStr") return text_of_item(child_named(cell, "is"));
    if (type == "b" && value) return value.as_bool() ? "true" : "false";
    if (type == "s" && value) {
      if (value.as_uint() >= strings_.size()) package_.refuse_damage("its table of texts");
      return strings_[value.as_uint()];
    }
    const auto number = type == "n" ? read_plain_number(trim(value.get())) : std::nullopt;
    return number ? text_of_number(*number, style_of(cell)) : without_escapes(value.get());
  }

  std::string text_of_number(double number, Shown shown) const {
    const auto reading = reading_of_serial(number + serial_shift_);
    if (shown == Shown::number || !reading || number < 0) return cell_of_number(number);
    const std::string stamp = Zone().format(*reading);
    if (number <= 1) return number == 1 ? "24:00:00" : stamp.substr(11);
    return time_of_day(*reading) == 0 ? stamp.substr(0, 10) : stamp;
  }

  WorkbookPackage package_;
  std::vector<Tab> tabs_;
  std::vector<std::string> strings_;
  std::vector<Shown> styles_;
  double serial_shift_ = 0;
  bool awaits_calculation_ = false;
};

bool holds_table(const Cells& cells) {
  int rows_with_values = 0;
  for (std::size_t row = 0; row < cells.rows() && rows_with_values < 2; ++row) {
    rows_with_values += count_values(cells, row) > 0 ? 1 : 0;
  }
  return rows_with_values == 2;
}

OpenedFile read_only_table(Workbook& workbook, const Place& named_at) {
  std::optional<OpenedFile> chosen;
  std::vector<std::string> tables;
  for (const Workbook::Tab& tab : workbook.tabs()) {
    if (!tab.visible) continue;
    OpenedFile sheet = workbook.read(tab);
    const bool is_table = holds_table(sheet.cells);
    if (is_table) tables.push_back(quote(tab.name));
    if (is_table || !chosen || (tables.empty() && sheet.cells.rows() > chosen->cells.rows())) {
      chosen = std::move(sheet);
    }
  }
  if (tables.size() > 1) {
    throw InputError(named_at, "the workbook has tables on the sheets " + join_names(tables),
                     "Choose one with the option sheet: NAME.");
  }
  return chosen ? std::move(*chosen) : workbook.read(workbook.tabs().front());
}

}  // namespace

OpenedFile read_worksheet(std::string_view bytes, const Place& file, const std::string& wanted,
                          const Place& named_at) {
  Workbook workbook(bytes, file);
  if (wanted.empty()) return read_only_table(workbook, named_at);
  std::vector<std::string> names;
  for (const Workbook::Tab& tab : workbook.tabs()) {
    if (loose_form(tab.name) == loose_form(wanted)) return workbook.read(tab);
    names.push_back(tab.name);
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (wanted == std::to_string(i + 1)) return workbook.read(workbook.tabs()[i]);
  }
  throw InputError(named_at, "the workbook has no sheet " + quote(wanted), suggest(wanted, names));
}

}  // namespace netwatt
