#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace netwatt {

struct CsvColumn {
  std::string_view name;
  std::span<const double> values;  ///< NaN leaves the cell empty.
};

struct CsvLabels {
  std::string_view name;
  std::span<const std::string> labels;
};

/// A cell of text: quoted if need be, and with an apostrophe before what would be a formula.
void append_csv_name(std::string& out, std::string_view name);

/// A table whose first column is `labels`, under `label_name`; without a name there is no such
/// column. A name that a spreadsheet would run as a formula gets an apostrophe in front.
/// `closing` is a last column of text, if it has a name.
std::string to_csv(std::string_view label_name, std::span<const std::string> labels,
                   std::span<const CsvColumn> columns, const CsvLabels& closing = {});

}  // namespace netwatt
