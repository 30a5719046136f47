#include "tables/sheet/workbook.hpp"

#include <fmt/format.h>
#include <minizip/unzip.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <pugixml.hpp>

#include "base/limits.hpp"
#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/sheet/cell_number.hpp"
#include "tables/sheet/cell_time.hpp"
#include "tables/sheet/layout.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

constexpr std::size_t most_sheet_columns = 16384;
constexpr double days_from_1900_to_1904 = 1462;

// Writers differ in the namespace prefixes that they use.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

// The text of a string item, whose runs may differ in font.
std::string text_of_item(pugi::xml_node item) {
  std::string text = child_named(item, "t").child_value();
  for (const pugi::xml_node run : item) {
    if (local_name(run.name()) == "r") text += child_named(run, "t").child_value();
  }
  return text;
}

enum class Shown : char { number, date, time_of_day };

Shown shown_by_code(std::string_view code) {
  Shown shown = Shown::number;
  for (Scanner scanner(code); !scanner.at_end();) {
    const char c = scanner.take(1)[0];
    if (c == '\\' || c == '_' || c == '*') scanner.take(1);
    if (c == '"' || c == '[') scanner.take(scanner.rest().find(c == '"' ? '"' : ']') + 1);
    if (c == 'y' || c == 'd' || c == 'Y' || c == 'D') return Shown::date;
    if (c == 'h' || c == 'H' || c == ':') shown = Shown::time_of_day;
  }
  return shown;
}

Shown shown_by_built_in(int id) {
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return Shown::time_of_day;
  const bool is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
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

class Archive {
 public:
  explicit Archive(const std::filesystem::path& path)
      : file_(Place::in(path.string())), zip_(unzOpen64(path.c_str()), unzClose) {
    if (!zip_) refuse_damage("its index");
  }

  const Place& file() const { return file_; }

  // The root of a part, which lives until the next call; null if there is no such part.
  pugi::xml_node read(const std::string& part) {
    constexpr int ignore_case = 2;
    if (unzLocateFile(zip_.get(), part.c_str(), ignore_case) != UNZ_OK) return {};
    unz_file_info64 info{};
    unzGetCurrentFileInfo64(zip_.get(), &info, nullptr, 0, nullptr, 0, nullptr, 0);
    if (info.uncompressed_size > limits::workbook_bytes - unpacked_) {
      throw InputError(file_,
                       fmt::format("the workbook unpacks to more than the limit of {} MiB",
                                   limits::workbook_bytes / limits::mebibyte),
                       "Save the sheet as CSV.");
    }
    unpacked_ += info.uncompressed_size;
    bytes_.assign(info.uncompressed_size, '\0');
    const auto size = static_cast<int>(bytes_.size());
    if (unzOpenCurrentFile(zip_.get()) != UNZ_OK ||
        unzReadCurrentFile(zip_.get(), bytes_.data(), size) != size ||
        unzCloseCurrentFile(zip_.get()) != UNZ_OK ||
        !document_.load_buffer_inplace(
            bytes_.data(), bytes_.size(),
            pugi::parse_default | pugi::parse_ws_pcdata_single | pugi::parse_embed_pcdata)) {
      refuse_damage(quote(part));
    }
    return document_.document_element();
  }

  [[noreturn]] void refuse_damage(const std::string& where) const {
    throw InputError(file_, "the workbook is damaged in " + where, "Save or download it again.");
  }

 private:
  Place file_;
  std::unique_ptr<void, int (*)(unzFile)> zip_;
  std::size_t unpacked_ = 0;
  std::string bytes_;
  pugi::xml_document document_;
};

class Workbook {
 public:
  struct Tab {
    std::string name;
    std::string part;
    bool visible;
  };

  explicit Workbook(const std::filesystem::path& path) : archive_(path) {
    read_tabs();
    for (const pugi::xml_node item : archive_.read("xl/sharedStrings.xml")) {
      strings_.push_back(text_of_item(item));
    }
    read_styles();
  }

  const std::vector<Tab>& tabs() const { return tabs_; }

  Worksheet read(const Tab& tab) {
    const pugi::xml_node root = archive_.read(tab.part);
    if (!root) archive_.refuse_damage("sheet " + quote(tab.name));
    Cells cells(archive_.file());
    int line = 0;
    for (const pugi::xml_node row : child_named(root, "sheetData")) {
      const int number = std::clamp(row.attribute("r").as_int(line + 1), 1, 1 << 30);
      if (number > line + 1) cells.end_row(line + 1);
      std::size_t column = 0;
      for (const pugi::xml_node cell : row) {
        const pugi::xml_attribute reference = cell.attribute("r");
        const std::size_t own = reference ? column_of_reference(reference.value()) : column;
        if (own < column || own >= most_sheet_columns) archive_.refuse_damage(quote(tab.name));
        for (; column < own; ++column) cells.add_cell({});
        cells.add_cell(text_of_cell(cell));
        ++column;
      }
      cells.end_row(line = number);
    }
    return {std::move(cells), tab.name};
  }

 private:
  void read_tabs() {
    std::map<std::string, std::string> parts;
    for (const pugi::xml_node link : archive_.read("xl/_rels/workbook.xml.rels")) {
      const std::string target = link.attribute("Target").value();
      parts[link.attribute("Id").value()] =
          target.starts_with('/') ? target.substr(1) : "xl/" + target;
    }
    const pugi::xml_node root = archive_.read("xl/workbook.xml");
    counts_from_1904_ = child_named(root, "workbookPr").attribute("date1904").as_bool();
    for (const pugi::xml_node sheet : child_named(root, "sheets")) {
      const auto link = sheet.find_attribute(
          [](pugi::xml_attribute attribute) { return local_name(attribute.name()) == "id"; });
      const std::string_view state = sheet.attribute("state").as_string("visible");
      tabs_.push_back({sheet.attribute("name").value(), parts[link.value()], state == "visible"});
    }
    if (tabs_.empty()) {
      throw InputError(archive_.file(), "this is a zip archive, but no .xlsx workbook",
                       "Unpack it, or save the table as CSV or .xlsx.");
    }
  }

  void read_styles() {
    const pugi::xml_node root = archive_.read("xl/styles.xml");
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

  std::string text_of_cell(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const pugi::xml_text value = child_named(cell, "v").text();
    if (type == "inlineStr") return text_of_item(child_named(cell, "is"));
    if (type == "b") return value.as_bool() ? "true" : "false";
    if (type == "s" && value) {
      if (value.as_uint() >= strings_.size()) archive_.refuse_damage("its table of texts");
      return strings_[value.as_uint()];
    }
    const auto number = type == "n" ? read_plain_number(value.get()) : std::nullopt;
    if (!number) return value.get();
    const std::size_t style = cell.attribute("s").as_uint();
    return text_of_number(*number, style < styles_.size() ? styles_[style] : Shown::number);
  }

  std::string text_of_number(double number, Shown shown) const {
    const auto reading =
        reading_of_serial(number + (counts_from_1904_ ? days_from_1900_to_1904 : 0));
    if (shown == Shown::number || !reading) {
      // A fourth decimal keeps 1.234 from being taken for grouped digits.
      const std::string text = fmt::format("{}", number);
      return read_cell_number(text).is_ambiguous() ? text + '0' : text;
    }
    const std::string stamp = Zone().format(*reading);
    if (number <= 1) return number == 1 ? "24:00:00" : stamp.substr(11);
    return time_of_day(*reading) == 0 ? stamp.substr(0, 10) : stamp;
  }

  Archive archive_;
  std::vector<Tab> tabs_;
  std::vector<std::string> strings_;
  std::vector<Shown> styles_;
  bool counts_from_1904_ = false;
};

bool holds_table(const Cells& cells) {
  int rows_with_values = 0;
  for (std::size_t row = 0; row < cells.rows() && rows_with_values < 2; ++row) {
    rows_with_values += count_values(cells, row) > 0 ? 1 : 0;
  }
  return rows_with_values == 2;
}

Worksheet read_only_table(Workbook& workbook, const Place& named_at) {
  std::optional<Worksheet> chosen;
  std::vector<std::string> tables;
  for (const Workbook::Tab& tab : workbook.tabs()) {
    if (!tab.visible) continue;
    Worksheet sheet = workbook.read(tab);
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

Worksheet read_worksheet(const std::filesystem::path& path, const std::string& wanted,
                         const Place& named_at) {
  Workbook workbook(path);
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
