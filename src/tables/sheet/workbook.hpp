#pragma once

#include <string>
#include <string_view>

#include "tables/sheet/opening.hpp"

namespace netwatt {

/// One sheet of an .xlsx workbook (ECMA-376), with dates in ISO form, the last result of each
/// formula, and row numbers for lines. `wanted` is a name or a position from 1; if it is empty,
/// the workbook must have only one visible sheet with a table.
OpenedFile read_worksheet(std::string_view bytes, const Place& file, const std::string& wanted,
                          const Place& named_at);

}  // namespace netwatt
