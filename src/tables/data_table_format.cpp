// What a table's format settles: its clock, and whether its rows hold in every year.

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "tables/data_table.hpp"

namespace netwatt {

// In a model without a zone every clock is plain. A typical year keeps its own, since the model
// may yet take the zone of another table.
void DataTable::apply_format_facts(TableOptions& options) {
  const FormatFacts& facts = sheet_->facts();
  warnings_.insert(warnings_.end(), facts.warnings.begin(), facts.warnings.end());
  if (options.time.is_null() && !facts.unused_start.empty()) {
    warnings_.push_back(fmt::format(
        "{} names the start {}, but its rows have no times, so they are taken in order, one for "
        "each period. If that is right, give the option time: none.",
        place_.text(), quote(facts.unused_start)));
  }
  is_typical_year_ = facts.is_typical_year && options.time.is_null();
  if (options.time.is_null() && !facts.time_columns.empty()) {
    std::vector<Value> positions;
    for (const std::size_t column : facts.time_columns) positions.emplace_back(column + 1);
    options.time = Value::list(std::move(positions));
  }
  TimeOptions& times = options.times;
  if (facts.zone && !times.zone_is_given && (is_typical_year_ || !times.zone.is_plain())) {
    times.zone = *facts.zone;
  }
}

DataTable DataTable::repeated_over(const Timeline& time) const {
  const Zone clock = time.zone().is_plain() ? Zone() : times_.zone;
  std::vector<Interval> readings = times_.intervals;
  bool has_leap_day = false;
  for (Interval& each : readings) {
    const Seconds start = times_.zone.clock(each.start);
    each = {start, start + each.end - each.start, each.row};
    has_leap_day = has_leap_day || (date_of(start).month == 2 && date_of(start).day == 29);
  }

  DataTable repeated = *this;
  std::vector<Interval>& rows = repeated.times_.intervals;
  rows.clear();
  const int last_year = date_of(clock.clock(time.start(time.size()) - 1)).year;
  const int first_year = std::min(date_of(clock.clock(time.start(0))).year, last_year);
  for (int year = first_year; year <= last_year; ++year) {
    for (const Interval& each : readings) {
      const auto add_on = [&](int month, int day) {
        const auto midnight = midnight_of({year, month, day});
        if (!midnight) return;
        const Seconds start = clock.moment(*midnight + time_of_day(each.start));
        rows.push_back({start, start + each.end - each.start, each.row});
      };
      const Date date = date_of(each.start);
      add_on(date.month, date.day);
      if (!has_leap_day && date.month == 2 && date.day == 28) add_on(2, 29);
    }
    if (rows.size() > limits::table_rows) {
      throw InputError(place_, owner_ + " is a typical year, and cannot be repeated so often",
                       "Shorten the model's time.");
    }
  }
  if (rows.empty()) return *this;
  std::ranges::stable_sort(rows, {}, &Interval::start);
  return repeated;
}

}  // namespace netwatt
