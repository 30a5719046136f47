#pragma once

#include <optional>
#include <string_view>

#include "base/calendar.hpp"

namespace netwatt {

/// A date, a time of day or both, as written.
struct WrittenTime {
  /// 01/02/2024 is `open`, and 01.02.2024 `dotted`. Both are kept as if the day came first.
  enum class Order : char { certain, dotted, open };

  std::optional<Date> date;
  Order order = Order::certain;
  std::optional<Seconds> clock;
  std::optional<Seconds> offset;
};

/// One time, or a range.
struct CellTime {
  WrittenTime start;
  std::optional<WrittenTime> end;
};

/// What the last part of "2024-01-01 00:00-01:00" is; only the other rows can tell.
enum class Dash : bool { offset, range };

/// Digits alone, such as 20240131, count too: ask first whether the cell could be a number.
std::optional<CellTime> read_cell_time(std::string_view cell, Dash dash = Dash::offset);
/// Seconds ahead of UTC, from a cell such as "+02:00" or "CEST".
std::optional<Seconds> read_cell_offset(std::string_view cell);
/// 1 to 12, from a name or its abbreviation in one of several European languages.
std::optional<int> month_named(std::string_view name);
/// The reading that a spreadsheet's serial number stands for: days since 30 December 1899.
std::optional<Seconds> reading_of_serial(double days);

}  // namespace netwatt
