#pragma once

#include <set>
#include <utility>

#include "tables/sheet/layout.hpp"

namespace netwatt {

/// The row and column of each formula that has no result. Its cell holds 0, so that the table has
/// the shape that it will have once it is calculated.
using Uncalculated = std::set<std::pair<std::size_t, std::size_t>>;

[[noreturn]] void refuse_uncalculated(const Cells& cells, std::size_t row, std::size_t column);
/// Refuses those that could decide the names of columns or the times of rows. Any other is a fault
/// only where it is used.
void check_uncalculated(const Cells& cells, const Layout& layout, const Uncalculated& formulas);

}  // namespace netwatt
