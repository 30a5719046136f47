#pragma once

#include <string>
#include <vector>

#include "tables/time/time_headers.hpp"

namespace netwatt {

/// A zone that the lines above a table's header name.
struct TitleZone {
  StatedZone stated;
  Place place;
  std::string text;
  /// False if it only follows a time of day, as in "From 2026-06-01 00:00 UTC".
  bool is_of_table = true;
};

/// Those that speak of the column of local times if `of_local_times`, else the others.
std::vector<TitleZone> zones_in_titles(const Sheet& sheet, bool of_local_times);

/// PVGIS writes UTC without saying so. It is known by its form of time, with its name or columns.
bool is_from_pvgis(const Sheet& sheet, std::string_view time);
/// Australia's market operator writes the ends of intervals, at UTC+10 all year. `header` is that
/// of the times.
bool is_from_aemo(const Sheet& sheet, std::string_view header);

}  // namespace netwatt
