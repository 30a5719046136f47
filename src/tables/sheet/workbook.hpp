#pragma once

#include <filesystem>
#include <string>

#include "tables/sheet/cells.hpp"

namespace netwatt {

struct Worksheet {
  Cells cells;
  std::string name;
};

/// One sheet of an .xlsx workbook (ECMA-376), with dates in ISO form, the last result of each
/// formula, and row numbers for lines. `wanted` is a name or a position from 1; if it is empty,
/// the workbook must have only one visible sheet with a table.
Worksheet read_worksheet(const std::filesystem::path& path, const std::string& wanted,
                         const Place& named_at);

}  // namespace netwatt
