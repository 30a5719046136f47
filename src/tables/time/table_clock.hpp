#pragma once

#include <string>
#include <vector>

#include "tables/time/row_times.hpp"

namespace netwatt {

/// Finds the clock on which `columns` are written, and puts it in `options`. The option `zone`
/// counts first, then the header, a column of zones, the titles above the header, and a second
/// column that gives the same instants on another clock. That column replaces `columns` if it alone
/// is tied to UTC, unless they were `chosen` by the user. Returns warnings.
std::vector<std::string> settle_clock(const Sheet& sheet, const RowNumbers& rows, bool chosen,
                                      TimeColumns& columns, TimeOptions& options);

}  // namespace netwatt
