#pragma once

#include <vector>

#include "tables/data_table.hpp"

namespace netwatt {

/// A column's mean over each period; see `DataSet::align`.
std::vector<double> align_column(const DataTable& table, std::size_t column, const Timeline& time,
                                 Gaps gaps, int first_row);

/// The position of the first interval that ends after `moment`.
std::size_t first_interval_after(const RowTimes& times, Seconds moment);

}  // namespace netwatt
