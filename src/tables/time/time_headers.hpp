#pragma once

#include <optional>
#include <string_view>

#include "netwatt/time.hpp"
#include "tables/time/time_columns.hpp"

namespace netwatt {

/// Whether a header speaks of a date or a time, in one of several European languages.
bool names_a_time(std::string_view header);
/// The part of a time that a header names: the year, the hour and so on.
std::optional<TimeColumn::Role> part_named(std::string_view header);
/// Whether a header says that its times are those at which the rows end.
bool names_an_end(std::string_view header);
/// The zone that a header states, as "Time (UTC+1)" does.
std::optional<Zone> zone_in_header(std::string_view header);

}  // namespace netwatt
