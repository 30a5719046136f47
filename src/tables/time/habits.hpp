#pragma once

#include <optional>
#include <string_view>

#include "tables/time/row_times.hpp"

namespace netwatt {

/// What a well-known source means by its times, although its files do not say so.
struct Habit {
  std::string_view zone;  ///< Empty if it writes local time, or offsets.
  std::optional<Stamps> stamps;
};

/// Knows the source by the header of its times, or the form of `time`, with its other columns.
std::optional<Habit> habit_of_source(const Sheet& sheet, std::size_t column, std::string_view time);

}  // namespace netwatt
