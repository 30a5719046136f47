#include "tables/sheet/opening.hpp"

#include <fmt/format.h>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "tables/formats/formats.hpp"
#include "tables/sheet/csv.hpp"
#include "tables/sheet/sheet.hpp"
#include "tables/sheet/workbook.hpp"

namespace netwatt {
namespace {

// What a web service answers with, unless it is asked for data.
void refuse_markup(std::string_view text, const Place& file) {
  const std::string_view start = trim(text.substr(0, 200));
  const auto begins = [&](std::string_view mark) {
    return equal_ignoring_case(start.substr(0, mark.size()), mark);
  };
  if (begins("<!doctype") || begins("<html")) {
    throw InputError(file, "this is a web page, not a table",
                     "Download the data themselves. If a spreadsheet program opens the file, save "
                     "it there as CSV or .xlsx.");
  }
  if (begins("<?xml")) {
    throw InputError(file, "this is XML, of which netwatt reads only ENTSO-E's documents",
                     "Download the data as CSV, JSON or .xlsx. If a spreadsheet program opens the "
                     "file, save it there as .xlsx.");
  }
}

void refuse_data_frame(std::string_view bytes, const Place& file) {
  const bool is_parquet =
      bytes.starts_with("PAR1") && (bytes.ends_with("PAR1") || bytes.substr(4).starts_with('\x15'));
  if (!is_parquet && !bytes.starts_with(std::string_view("ARROW1\0", 7))) return;
  throw InputError(file,
                   fmt::format("this is a {} file, which netwatt reads only through pandas",
                               is_parquet ? "Parquet" : "Feather"),
                   fmt::format("In Python, give the model the data frame pandas.read_{}(FILE) as a "
                               "table, or save that with "
                               ".to_csv(\"table.csv\").",
                               is_parquet ? "parquet" : "feather"));
}

std::optional<OpenedFile> read_named_format(std::string_view text, const Place& file) {
  for (const auto read : {read_entsoe, read_nem12, read_epw, read_omie}) {
    if (auto opened = read(text, file)) return opened;
  }
  return std::nullopt;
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
  const auto refuse_option = [&](bool is_given, const char* option, const char* reason) {
    if (!is_given) return;
    throw InputError(
        named_at,
        fmt::format("{} has no effect, since {} is {}", option, quote(file.text()), reason),
        "Remove the option.");
  };
  refuse_data_frame(bytes, file);
  if (bytes.starts_with("PK\x03\x04")) {
    refuse_option(options.separator.has_value(), "separator", "a workbook");
    refuse_option(!options.encoding.empty(), "encoding", "a workbook");
    refuse_option(!options.paths.empty(), "path", "a workbook");
    return read_worksheet(bytes, file, options.sheet, named_at);
  }
  refuse_option(!options.sheet.empty(), "sheet", "no workbook");
  DecodedText decoded = decode_text(std::move(bytes), file, options.encoding);
  if (auto json = read_json_table(decoded.text, file, options.paths)) {
    refuse_option(options.separator.has_value(), "separator", "JSON");
    return std::move(*json);
  }
  refuse_option(!options.paths.empty(), "path", "not JSON");
  if (auto named = read_named_format(decoded.text, file)) return std::move(*named);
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
