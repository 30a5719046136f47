#include "tables/time/row_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/large_buffer.hpp"
#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/time/interval_ends.hpp"
#include "tables/time/same_day.hpp"
#include "tables/time/time_headers.hpp"

namespace netwatt {
namespace {

using Part = TimeColumn::Role;

// A row's time columns put together.
struct WrittenRow {
  CellTime time;
  std::optional<int> ordinal;  // Of the hour or period.
  int part_of_hour = 1;
};

// Whether two times differ only in their fractions of a second, as changes in a log may.
bool follows_within_second(std::string_view earlier, std::string_view later) {
  const std::size_t point = later.find('.', later.find(':'));
  return point != std::string_view::npos && earlier.starts_with(later.substr(0, point + 1)) &&
         earlier < later;
}

class RowTimeReader {
 public:
  RowTimeReader(const Sheet& sheet, const RowNumbers& rows, const TimeColumns& columns,
                const TimeOptions& options)
      : sheet_(sheet), rows_(rows), columns_(columns), options_(options) {}

  RowTimes read() {
    times_.zone = options_.zone;
    survey_ordinals();
    std::vector<Interval>& stamps = times_.intervals;
    reserve_large(stamps, rows_.size());
    SameDay same_day;
    for (const std::uint32_t row : rows_) {
      const std::string_view cell = sheet_.cells().at(row, columns_[0].column);
      if (const auto time = same_day.time_of(cell)) {
        stamps.push_back({*time, *time, row, stamps.back().start_is_local});
        has_clock_ = true;
        continue;
      }
      const auto written = read_row(row);
      const auto stamp = written ? stamp_of(*written, row) : std::nullopt;
      same_day =
          stamp && columns_.size() == 1 ? SameDay(cell, written->time, stamp->start) : SameDay();
      if (stamp && !stamps.empty() && stamps.back().start == stamp->start &&
          follows_within_second(sheet_.cells().at(stamps.back().row, columns_[0].column), cell)) {
        stamps.pop_back();
      }
      if (stamp) stamps.push_back(*stamp);
      if (!stamp) times_.unreadable.push_back(row);
    }
    if (stamps.empty()) {
      throw InputError(sheet_.place(rows_[0]), cell_text(rows_[0]) + " is no valid time",
                       options_.day_first ? "Check the dates, and the option day_first."
                                          : "Correct the dates, or name other columns with the "
                                            "option time.");
    }
    if (move_closing_midnights(stamps) && stamps[0].start % seconds_per_day != 0) {
      has_24_hours_ = true;
      has_0_hours_ = false;
    }
    const std::optional<Stamps> stated = stated_stamps();
    times_.stamps_are_stated = stated.has_value();
    times_.stamps = stated ? *stated : stamps_by_span();
    const auto agree = [&](std::size_t a, std::size_t b) { return sheet_.rows_agree(a, b); };
    resolve_readings(agree, times_);
    if (times_.zone.is_plain() && first_offset_) {
      times_.zone = Zone::named(format_offset(*first_offset_)).value_or(Zone());
    }
    find_intervals(lone_step(), agree, times_);
    return std::move(times_);
  }

 private:
  std::string header(const TimeColumn& column) const { return sheet_.names().title(column.column); }
  std::string cell_text(std::size_t row) const {
    return quote(sheet_.cells().at(row, columns_[0].column));
  }

  std::optional<WrittenRow> read_row(std::size_t row) {
    WrittenRow written;
    for (const TimeColumn& column : columns_) {
      if (!read_part(row, column, written) && column.role != Part::end) return std::nullopt;
    }
    return written;
  }

  bool read_part(std::size_t row, const TimeColumn& column, WrittenRow& written) {
    const std::string_view cell = sheet_.cells().at(row, column.column);
    WrittenTime& start = written.time.start;
    if (column.role == Part::offset) {
      start.offset = read_cell_offset(cell);
      return true;
    }
    if (column.role != Part::stamp && column.role != Part::clock && column.role != Part::end) {
      const auto month = column.role == Part::month ? month_named(cell) : std::nullopt;
      const auto number = month ? *month : sheet_.bare_number(row, column.column);
      const double shift = column.role == Part::serial ? sheet_.facts().serial_shift : 0;
      return number && read_numeric_part(*number + shift, column.role, written);
    }
    const bool is_merged = cell.empty() && column.role == Part::stamp && !last_date_.empty();
    const auto time = read_cell_time(is_merged ? last_date_ : cell, column.dash);
    if (!time) return false;
    if (column.role == Part::end) {
      written.time.end = time->start;
    } else if (column.role == Part::clock) {
      start.clock = time->start.clock;
      start.offset = time->start.offset;
      written.time.end = time->end;
    } else {
      written.time = *time;
      if (!is_merged && columns_.size() > 1 && columns_[1].role != Part::end) last_date_ = cell;
    }
    return start.date.has_value();
  }

  static bool read_numeric_part(double number, Part part, WrittenRow& written) {
    WrittenTime& start = written.time.start;
    if (part == Part::epoch || part == Part::serial) {
      for (int i = 0; i < 3 && part == Part::epoch && number > 1e11; ++i) number /= 1000;
      if (!(number >= 0 && number <= 1e11)) return false;
      const auto reading = part == Part::epoch ? std::llround(number) : reading_of_serial(number);
      if (!reading) return false;
      start = {.date = date_of(*reading), .clock = time_of_day(*reading)};
      if (part == Part::epoch) start.offset = 0;
      return true;
    }
    if (!(number >= 0 && number <= (part == Part::year || part == Part::digits ? 9999 : 300)))
      return false;
    const auto whole = static_cast<int>(number);
    if (!start.date) start.date = Date{};
    if (part == Part::year) start.date->year = whole;
    if (part == Part::month) start.date->month = whole;
    if (part == Part::day) start.date->day = whole;
    if (part == Part::period && written.ordinal) {
      written.part_of_hour = whole;
    } else if (part == Part::hour || part == Part::period) {
      written.ordinal = whole;
    }
    if (part == Part::digits) start.clock = whole / 100 * seconds_per_hour + whole % 100 * 60;
    if (part == Part::minute) start.clock = 60 * whole;
    return whole == number && (part != Part::digits || (whole % 100 < 60 && whole <= 2400));
  }

  // A number above 12 shows which is the day. Dates with dots have it first unless one does not.
  bool find_day_first() const {
    const TimeColumn& column = columns_[0];
    std::optional<std::size_t> doubtful;
    for (const std::size_t row : rows_) {
      const auto time = read_cell_time(sheet_.cells().at(row, column.column), column.dash);
      if (!time || !time->start.date) continue;
      if (time->start.order == WrittenTime::Order::certain) continue;
      for (const WrittenTime& each : {time->start, time->end.value_or(time->start)}) {
        if (each.date && (each.date->day > 12 || each.date->month > 12)) return each.date->day > 12;
      }
      const Date date = *time->start.date;
      if (!doubtful && date.day != date.month && time->start.order == WrittenTime::Order::open) {
        doubtful = row;
      }
    }
    if (const auto stated = day_first_in_header(header(column))) return *stated;
    if (!doubtful) return true;
    throw InputError(sheet_.place(*doubtful),
                     cell_text(*doubtful) +
                         " could have the day or the month first, and no other date settles it",
                     "Give the table the option day_first: true or day_first: false.");
  }

  std::optional<Seconds> midnight(const WrittenTime& time) {
    Date date = *time.date;
    if (time.order == WrittenTime::Order::certain) return midnight_of(date);
    if (!day_first_) day_first_ = find_day_first();
    if (!*day_first_) std::swap(date.day, date.month);
    return midnight_of(date);
  }

  // Finds where the numbers of hours or periods start, and how many a day has.
  void survey_ordinals() {
    const TimeColumn* column = find_role(columns_, Part::hour);
    const bool are_hours = column != nullptr;
    if (!are_hours) column = find_role(columns_, Part::period);
    if (column == nullptr) return;
    int lowest = 1000;
    int highest = 0;
    for (const std::size_t row : rows_) {
      const auto written = read_row(row);
      const auto day = written ? midnight(written->time.start) : std::nullopt;
      if (!day) continue;
      lowest = std::min(lowest, *written->ordinal);
      highest = std::max(highest, *written->ordinal);
      parts_of_hour_ = std::max(parts_of_hour_, written->part_of_hour);
      last_ordinals_[*day] = std::max(last_ordinals_[*day], *written->ordinal);
    }
    last_date_ = {};
    for (const int per_day : {24, 48, 96, 288}) {
      const bool fits = std::abs(highest + 1 - std::min(lowest, 1) - per_day) <= per_day / 24;
      if (fits || (are_hours && highest <= 25 && per_day == 24))
        ordinal_length_ = seconds_per_day / per_day;
    }
    if (ordinal_length_ == 0) {
      throw InputError(
          sheet_.place(rows_[0]),
          fmt::format("column {} counts to {}, which does not tell how long a period is",
                      quote(header(*column)), highest),
          "Give whole days, or times of day, or the option time: none.");
    }
    if (find_role(columns_, Part::minute) != nullptr && highest < 24) return;
    const bool from_one = lowest > 0 && (highest >= 24 || names_an_end(header(*column)) ||
                                         options_.stamps == Stamps::end);
    first_ordinal_ = from_one ? 1 : 0;
    if (!from_one && lowest == 1 && !options_.stamps &&
        day_length(last_ordinals_.begin()->first) != highest * ordinal_length_) {
      throw InputError(
          sheet_.place(rows_[0]),
          "hour 1 in column " + quote(header(*column)) + " could begin or end at 01:00",
          "Give the table the option stamps: start or stamps: end.");
    }
    if (lowest == 1 && !options_.stamps) first_ordinal_ = 1;
  }

  Seconds day_length(Seconds day) const {
    return times_.zone.moment(day + seconds_per_day) - times_.zone.moment(day);
  }

  // On a day of 23 or 25 hours, the numbers either count on or follow the clock.
  Interval stamp_of_ordinal(const WrittenRow& written, Seconds day, std::uint32_t row) const {
    const Seconds since = (*written.ordinal - first_ordinal_) * ordinal_length_ +
                          (written.part_of_hour - 1) * ordinal_length_ / parts_of_hour_ +
                          written.time.start.clock.value_or(0);
    const Seconds span = (last_ordinals_.at(day) - first_ordinal_ + 1) * ordinal_length_;
    const bool counts_on = span != seconds_per_day && span == day_length(day);
    const Seconds time = (counts_on ? times_.zone.moment(day) : day) + since;
    return {time, time, row, !counts_on, false};
  }

  std::optional<Interval> stamp_of(const WrittenRow& written, std::uint32_t row) {
    const WrittenTime& start = written.time.start;
    const auto day = midnight(start);
    if (!day) return std::nullopt;
    if (written.ordinal) return stamp_of_ordinal(written, *day, row);

    const Seconds clock = start.clock.value_or(0);
    has_clock_ = has_clock_ || clock != 0;
    has_24_hours_ = has_24_hours_ || clock == seconds_per_day;
    has_0_hours_ = has_0_hours_ || clock == 0;
    if (!first_offset_) first_offset_ = start.offset;
    times_.offsets_vary = times_.offsets_vary || (start.offset && start.offset != first_offset_);
    const Seconds time = *day + clock - start.offset.value_or(0);
    Interval stamp{time, time, row, !start.offset, false};

    const auto& end = written.time.end;
    const auto end_day = end && end->date ? midnight(*end) : day;
    if (!end || !end->clock || !end_day) return stamp;
    times_.has_ends = true;
    const auto end_offset = end->offset ? end->offset : start.offset;
    Seconds reading = *end_day + *end->clock;
    if (!end->date && *end->clock + seconds_per_hour < clock) reading += seconds_per_day;
    // An end that is written as the last minute or second, as in 00:00 - 00:14.
    if (reading % 60 == 59 && clock % 60 == 0) reading += 1;
    if (reading % 300 == 240 && clock % 300 == 0 && reading - *day - clock > 60) reading += 60;
    stamp.end = reading - end_offset.value_or(0);
    stamp.end_is_local = !end_offset;
    return stamp;
  }

  std::optional<Stamps> stated_stamps() const {
    if (first_ordinal_ == 1 && options_.stamps == Stamps::start) {
      throw InputError(sheet_.place(rows_[0]),
                       "the hours count from 1 to 24, so none starts at its number",
                       "Remove the option stamps.");
    }
    if (first_ordinal_ == 1 || times_.has_ends) return Stamps::start;
    if (options_.stamps) return *options_.stamps;
    const auto a_header = [&](bool (*says)(std::string_view)) {
      return std::ranges::any_of(columns_, [&](const TimeColumn& each) {
        return each.role != Part::end && says(header(each));
      });
    };
    if ((a_header(names_an_end) && has_clock_) || (has_24_hours_ && !has_0_hours_))
      return Stamps::end;
    return a_header(names_a_start) ? Stamps::start : options_.likely_stamps;
  }

  Stamps stamps_by_span() {
    const auto moment = [&](const Interval& stamp) {
      return stamp.start_is_local ? times_.zone.moment(stamp.start) : stamp.start;
    };
    const auto as_written = [&](const Interval& stamp) {
      if (stamp.start_is_local) return stamp.start;
      const auto written = read_row(stamp.row);
      const auto offset = written ? written->time.start.offset : std::nullopt;
      return offset ? stamp.start + *offset : times_.zone.clock(stamp.start);
    };
    std::optional<SpanHint> hint = hint_of_span(times_.intervals, as_written);
    const Interval first = std::ranges::min(times_.intervals, {}, &Interval::start);
    if (!hint && time_of_day(as_written(first)) != 0) {  // Local days may be written in UTC.
      hint = hint_of_span(times_.intervals, [&](const Interval& stamp) {
        return options_.model_zone.clock(moment(stamp));
      });
      if (hint && hint->step >= seconds_per_hour) hint.reset();
    }
    if (!hint) return Stamps::start;
    const bool are_ends = hint->stamps == Stamps::end;
    times_.doubt_of_stamps = fmt::format(
        "{}: the first time is {} after midnight, {} each time is taken as the {} of its interval. "
        "Give the table the option stamps: {} to confirm that, or stamps: {}.",
        sheet_.cells().file().text(), format_duration(step_of_length(hint->step)),
        are_ends ? "so" : "but", are_ends ? "end" : "start", are_ends ? "end" : "start",
        are_ends ? "start" : "end");
    return hint->stamps;
  }

  Duration lone_step() const {
    if (ordinal_length_ > 0) return step_of_length(ordinal_length_);
    const auto time = read_cell_time(sheet_.cells().at(rows_[0], columns_[0].column));
    const bool is_date = columns_.size() == 1 && time && !time->start.clock;
    return step_of_length(is_date ? seconds_per_day : seconds_per_hour);
  }

  const Sheet& sheet_;
  const RowNumbers& rows_;
  const TimeColumns& columns_;
  const TimeOptions& options_;
  RowTimes times_;
  std::optional<bool> day_first_ = options_.day_first;
  std::string_view last_date_;
  std::optional<Seconds> first_offset_;
  bool has_clock_ = false;
  bool has_0_hours_ = false;
  bool has_24_hours_ = false;
  int first_ordinal_ = 0;
  int parts_of_hour_ = 1;
  Seconds ordinal_length_ = 0;
  std::map<Seconds, int> last_ordinals_;
};

}  // namespace

RowTimes read_row_times(const Sheet& sheet, const RowNumbers& rows, const TimeColumns& columns,
                        const TimeOptions& options) {
  return RowTimeReader(sheet, rows, columns, options).read();
}

}  // namespace netwatt
