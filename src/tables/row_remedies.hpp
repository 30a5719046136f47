#pragma once

// What to advise when a table has no row for some time, or two. Each remedy names only what can
// help this table.

#include <string>

#include "tables/data_table.hpp"

namespace netwatt {

/// For two rows with the same time.
std::string remedy_for_repeat(const DataTable& table, const Interval& kept, std::size_t other_row);
/// For a gap in the interval at `position` if `has_row`, else before it.
std::string remedy_for_gap(const DataTable& table, std::size_t column, std::size_t position,
                           bool has_row);
/// For a `moment` of `time` that is before or after the table. `overlaps` says whether any is in
/// it.
std::string remedy_for_span(const DataTable& table, std::size_t column, const Timeline& time,
                            Seconds moment, bool overlaps);

/// Whether the rows run from January to December, but take their months from different years.
bool mixes_years(const RowTimes& times);
inline constexpr const char* remedy_for_mixed_years =
    "Its months come from different years, as in a typical year: give the table a zone without "
    "daylight saving and no option time, so that it holds in every year.";

}  // namespace netwatt
