#include "tables/sheet/opening.hpp"

#include <fmt/format.h>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "tables/sheet/csv.hpp"
#include "tables/sheet/sheet.hpp"
#include "tables/sheet/workbook.hpp"

namespace netwatt {
namespace {

// What a web service answers with, unless it is asked for CSV.
void refuse_markup(std::string_view text, const Place& file) {
  std::string start(text.substr(0, 200));
  std::erase_if(start, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  const auto begins = [&](std::string_view mark) {
    return equal_ignoring_case(std::string_view(start).substr(0, mark.size()), mark);
  };
  const char* kind = begins("{\"") || begins("[{")            ? "JSON"
                     : begins("<?xml")                        ? "XML"
                     : begins("<!doctype") || begins("<html") ? "a web page"
                                                              : nullptr;
  if (kind == nullptr) return;
  throw InputError(file, fmt::format("this is {}, not a table", kind),
                   "Download the data as CSV or .xlsx, or convert it.");
}

const char* separator_name(char separator) {
  switch (separator) {
    case ',':
      return "comma";
    case ';':
      return "semicolon";
    case '\t':
      return "tab";
    case ' ':
      return "space";
    case '|':
      return "bar";
    case no_separator:
      return "none";
    default:
      return "other";
  }
}

}  // namespace

OpenedFile open_table(std::string bytes, const Place& file, const SheetOptions& options,
                      const Place& named_at) {
  const bool is_workbook = bytes.starts_with("PK\x03\x04");
  if (is_workbook ? options.separator || !options.encoding.empty() : !options.sheet.empty()) {
    throw InputError(named_at,
                     is_workbook
                         ? "a workbook has no separator or encoding to choose"
                         : fmt::format("'{}' is no workbook and has no sheets", file.text()),
                     "Remove the option.");
  }
  if (is_workbook) {
    Worksheet worksheet = read_worksheet(file.text(), options.sheet, named_at);
    return {.cells = std::move(worksheet.cells),
            .description = {{"file", file.text()}, {"sheet", worksheet.name}}};
  }
  DecodedText decoded = decode_text(std::move(bytes), file, options.encoding);
  refuse_markup(decoded.text, file);
  const bool has_quotes = decoded.text.find('"') != std::string::npos;
  Csv csv = parse_csv(std::move(decoded.text), file, options.separator);
  return {.cells = std::move(csv.cells),
          .description = {{"file", file.text()},
                          {"encoding", decoded.encoding},
                          {"separator", separator_name(csv.separator)}},
          .separator = csv.separator,
          .may_hold_commas = csv.separator != ',' || has_quotes,
          .encoding_is_guessed = options.encoding.empty() && decoded.encoding == western_code_page};
}

}  // namespace netwatt
