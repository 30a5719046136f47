#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/calendar.hpp"
#include "tables/time/time_columns.hpp"

namespace netwatt {

/// Which end of its interval a row's time names.
enum class Stamps { start, end };

/// The stretch of time for which a row holds. Until `find_intervals`, `start` is the row's time as
/// written, and `end` is no later than that unless the table gives it.
struct Interval {
  Seconds start;
  Seconds end;
  std::uint32_t row;
  bool start_is_local = false;  ///< Whether it is still a reading of the table's clock.
  bool end_is_local = false;
};

struct TimeOptions {
  /// The table's own, or else the model's.
  Zone zone;
  bool zone_is_given = false;
  std::optional<Stamps> stamps;
  std::optional<bool> day_first;
  /// What another column or part of the table shows, for times whose own header says nothing.
  std::optional<Stamps> likely_stamps;
  /// The zone that the file states, if the model has none and so reads every clock as plain.
  Zone unused_zone;
  /// Whose midnight begins a day.
  Zone model_zone;
};

/// The times of a table's rows.
struct RowTimes {
  /// In order, without overlap, but perhaps with gaps.
  std::vector<Interval> intervals;
  /// By the position of an interval, further rows that have its time and differ from it.
  std::multimap<std::size_t, std::uint32_t> repeats;
  /// Rows with a time that the clock skips, and rows with no time that can be read.
  RowNumbers skipped;
  RowNumbers unreadable;
  Duration finest_step;
  /// The clock on which the times were written: plain if nothing ties it to a zone.
  Zone zone;
  bool offsets_vary = false;
  Stamps stamps = Stamps::start;
  bool has_ends = false;
  /// Whether an option, a header or the form of the times settles `stamps`.
  bool stamps_are_stated = false;
  /// A warning, if only the table's span suggests `stamps`.
  std::string doubt_of_stamps;
};

/// Whether two rows say the same, so that one of them can be left out.
using RowsAgree = std::function<bool(std::size_t, std::size_t)>;

RowTimes read_row_times(const Sheet& sheet, const RowNumbers& rows, const TimeColumns& columns,
                        const TimeOptions& options);

/// Turns readings of `times.zone` into moments. Of two rows with a reading that the clock shows
/// twice, the one that comes first in the table's direction is the earlier.
void resolve_readings(const RowsAgree& agree, RowTimes& times);
/// Sorts the rows and gives each its interval. One that does not state its end lasts as long as
/// its neighbours do, so that a missing row leaves a gap. `lone_step` is for a single row.
void find_intervals(const Duration& lone_step, const RowsAgree& agree, RowTimes& times);

}  // namespace netwatt
