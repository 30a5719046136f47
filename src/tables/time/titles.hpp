#pragma once

#include <string>
#include <vector>

#include "tables/time/time_headers.hpp"

namespace netwatt {

/// The rows above the header, and the footer.
RowNumbers rows_of_titles(const Sheet& sheet);

/// A zone that a title names.
struct TitleZone {
  StatedZone stated;
  Place place;
  std::string text;
  /// False if it may be about something else, as in "From 2026-06-01 00:00 UTC" or "GMT Ltd".
  bool is_of_table = true;
};

/// Those that speak of the column of local times if `of_local_times`, else the others.
std::vector<TitleZone> zones_in_titles(const Sheet& sheet, bool of_local_times);

/// Whether a title says so, as "Time stamps mark the end of each interval" does.
bool titles_say_times_are_ends(const Sheet& sheet);

}  // namespace netwatt
