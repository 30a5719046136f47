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
/// Whether a header says that its times are those at which the rows start.
bool names_a_start(std::string_view header);
/// Whether a header says that its times are those at which the rows end.
bool names_an_end(std::string_view header);
/// Whether a text is about when the data were made, rather than when they hold.
bool names_a_note(std::string_view text);
bool names_local_time(std::string_view text);
/// What a header such as "Date (DD/MM/YYYY)" says of the order of day and month.
std::optional<bool> day_first_in_header(std::string_view header);

/// A zone that a header or a title names.
struct StatedZone {
  /// People also write "EST" or "EDT" for the clock that changes between the two.
  enum class Season : char { any, winter, summer };

  Zone zone;
  Season season = Season::any;
};

/// As in "Time (UTC+1)", "MTU (CET/CEST)", "Hour ending EST" or "Zone: Europe/Rome".
std::optional<StatedZone> zone_named_in(std::string_view text);

}  // namespace netwatt
