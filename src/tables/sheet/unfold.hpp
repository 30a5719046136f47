#pragma once

#include <optional>

#include "tables/sheet/layout.hpp"

namespace netwatt {

/// Rewrites into new cells a table that has a row for each day and a column for each time of day,
/// or a row for each year and a column for each month. Each such cell gets a row of its own, in the
/// column `value`, and keeps its line. For any other table it is empty, and `layout` stays.
std::optional<Cells> unfold_times(const Cells& cells, Layout& layout);

}  // namespace netwatt
