#pragma once

#include <optional>
#include <string>
#include <vector>

#include "netwatt/time.hpp"
#include "netwatt/value.hpp"
#include "tables/sheet/cells.hpp"
#include "tables/sheet/layout.hpp"
#include "tables/sheet/uncalculated.hpp"

namespace netwatt {

struct SheetOptions;

/// What a file's format says beside its cells.
struct FormatFacts {
  /// The clock of times that have no offset.
  std::optional<Zone> zone;
  /// The columns with the rows' times, if the format has a place for them.
  std::vector<std::size_t> time_columns;
  /// A start that the file names, although its rows have no times.
  std::string unused_start;
  /// Whether the rows hold in every year, as those of a weather file do.
  bool is_typical_year = false;
  /// Added to a spreadsheet's serial number, it gives the days since 30 December 1899.
  double serial_shift = 0;
  Uncalculated uncalculated;
  std::vector<std::string> warnings;
  /// Sentences for whoever asks for a column that the table lacks.
  std::string other_columns;
};

/// The cells of a file of any kind.
struct OpenedFile {
  Cells cells;
  /// Empty unless the format fixes it.
  std::optional<Layout> layout;
  Value description = Value::map();
  FormatFacts facts;
  /// Only delimited text has one.
  std::optional<char> separator;
  /// Empty unless the format fixes it.
  std::optional<char> decimal;
  bool may_hold_commas = true;
  bool encoding_is_guessed = false;
};

/// Tells from the content whether `bytes` are a workbook, a named format or delimited text.
/// `named_at` is blamed for an option that the format has no use for.
OpenedFile open_table(std::string bytes, const Place& file, const SheetOptions& options,
                      const Place& named_at);

}  // namespace netwatt
