#include "tables/time/table_clock.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "tables/sheet/words.hpp"
#include "tables/time/habits.hpp"
#include "tables/time/time_headers.hpp"
#include "tables/time/titles.hpp"

namespace netwatt {
namespace {

using ClockRole = TimeColumn::Role;

constexpr std::size_t searched_for_clocks = 64;

// The readings that a time may stand for: two while the order of day and month is open.
std::vector<Seconds> possible_readings(const WrittenTime& time) {
  std::vector<Seconds> readings;
  if (!time.date || !time.clock) return readings;
  Date date = *time.date;
  for (int order = 0; order < (time.order == WrittenTime::Order::open ? 2 : 1); ++order) {
    if (const auto midnight = midnight_of(date)) readings.push_back(*midnight + *time.clock);
    std::swap(date.day, date.month);
  }
  return readings;
}

Seconds offset_of(const Zone& zone, Seconds reading) { return reading - zone.moment(reading); }

bool is_after_midnight(const WrittenTime& time) { return time.clock.value_or(0) != 0; }

// A column of times, as its header and some of its rows show it.
struct ClockColumn {
  std::size_t column = 0;
  std::string header;
  std::optional<StatedZone> stated;
  std::vector<WrittenTime> sample;

  bool has_offsets() const { return sample.front().offset.has_value(); }
  bool is_tied() const { return has_offsets() || stated; }
  // Empty if nothing is said of its clock.
  std::string clock_name() const {
    if (has_offsets()) return "offsets";
    return stated ? stated->zone.name() : names_local_time(header) ? "local" : "";
  }
};

// Whether `holds` is true, in most rows, of some readings that the two columns may stand for.
template <class Test>
bool mostly_agree(const ClockColumn& a, const ClockColumn& b, Test holds) {
  std::size_t agreeing = 0;
  for (std::size_t i = 0; i < a.sample.size(); ++i) {
    bool agrees = false;
    for (const Seconds one : possible_readings(a.sample[i])) {
      for (const Seconds other : possible_readings(b.sample[i]))
        agrees = agrees || holds(i, one, other);
    }
    agreeing += agrees ? 1 : 0;
  }
  return 4 * agreeing > 3 * a.sample.size();
}

// Whether `b` is always `lag` after `a`, when each is read in its zone.
bool follows_by(const ClockColumn& a, const Zone& zone_a, const ClockColumn& b, const Zone& zone_b,
                Seconds lag) {
  return mostly_agree(a, b, [&](std::size_t i, Seconds one, Seconds other) {
    return Stamp{other, b.sample[i].offset}.moment(zone_b) ==
           Stamp{one, a.sample[i].offset}.moment(zone_a) + lag;
  });
}

Seconds shift_between(const ClockColumn& a, const ClockColumn& b) {
  return time_of_day(b.sample[0].clock.value_or(0) - a.sample[0].clock.value_or(0));
}

// Two clocks keep their distance, but for the hour of daylight saving.
bool tick_together(const ClockColumn& a, const ClockColumn& b) {
  const Seconds shift = shift_between(a, b);
  return shift % 300 == 0 && mostly_agree(a, b, [&](std::size_t, Seconds one, Seconds other) {
           const Seconds drift = time_of_day(other - one - shift + seconds_per_hour);
           return std::abs(other - one) <= 15 * seconds_per_hour && drift % seconds_per_hour == 0 &&
                  drift <= 2 * seconds_per_hour;
         });
}

class ClockFinder {
 public:
  ClockFinder(const Sheet& sheet, const RowNumbers& rows, TimeColumns& columns,
              TimeOptions& options)
      : sheet_(sheet), columns_(columns), options_(options), default_zone_(options.zone) {
    constexpr std::size_t sampled = 12;
    for (std::size_t i = 0; i < rows.size(); i += i < 2 ? 1 : rows.size() / sampled + 1)
      sampled_rows_.push_back(rows[i]);
  }

  std::vector<std::string> settle(bool chosen) {
    own_ = own_column();
    if (!chosen) drop_end_on_other_clock();
    if (!own_.is_tied() && !options_.zone_is_given && has_time_of_day()) {
      if (!take_column_of_zones()) read_titles();
    }
    if (has_time_of_day() && titles_say_times_are_ends(sheet_))
      options_.likely_stamps = Stamps::end;
    follow_habit();
    const std::optional<ClockColumn> twin = find_twin();
    if (!default_zone_.is_plain()) {
      if (!options_.zone_is_given) options_.zone = zone_of(own_);
      if (twin) compare_with(*twin, chosen || counts_hours());
      if (!options_.zone_is_given) doubt_season();
    } else if (twin && !own_.has_offsets() && shift_between(own_, *twin) != 0) {
      warn(fmt::format(
          "columns {}{} and {} are on different clocks. The model has no zone, so its own times "
          "are read on the clock of the first. Set time.zone.",
          quote(own_.header), own_.stated ? ", in " + own_.stated->zone.name() + "," : "",
          quote(twin->header)));
    } else if (own_.stated && !own_.has_offsets()) {
      options_.unused_zone = own_.stated->zone;
    }
    if (twin && !options_.likely_stamps && !names_an_end(twin->header) &&
        twin->sample[0].clock == 0 && shift_between(own_, *twin) != 0) {
      options_.likely_stamps = Stamps::start;  // Whole days of the other clock.
    }
    return std::move(warnings_);
  }

 private:
  void warn(const std::string& text) {
    warnings_.push_back(sheet_.cells().file().text() + ": " + text);
  }

  WrittenTime time_in(std::size_t row, std::size_t column, Dash dash = Dash::offset) const {
    return read_cell_time(sheet_.cells().at(row, column), dash).value_or(CellTime()).start;
  }

  ClockColumn column_at(std::size_t column, Dash dash = Dash::offset) const {
    ClockColumn found{column, sheet_.names().title(column), {}, {}};
    if (!names_local_time(found.header)) found.stated = zone_named_in(found.header);
    for (const std::size_t row : sampled_rows_) found.sample.push_back(time_in(row, column, dash));
    // A workbook's midnight is a date alone.
    if (std::ranges::any_of(found.sample, is_after_midnight)) {
      for (WrittenTime& time : found.sample) time.clock = time.clock.value_or(0);
    }
    return found;
  }

  ClockColumn own_column() const {
    ClockColumn own = column_at(columns_[0].column, columns_[0].dash);
    if (columns_[0].role != ClockRole::stamp) own.sample.assign(own.sample.size(), {});
    if (columns_[0].role == ClockRole::epoch) own.sample[0].offset = 0;
    for (std::size_t k = 1; k < columns_.size() && columns_[k].role != ClockRole::end; ++k) {
      const ClockColumn part = column_at(columns_[k].column, columns_[k].dash);
      if (!own.stated) own.stated = part.stated;
      for (std::size_t i = 0; i < own.sample.size(); ++i) {
        const bool is_clock = columns_[k].role == ClockRole::clock;
        own.sample[i].clock = is_clock ? part.sample[i].clock : std::nullopt;
        if (is_clock) own.sample[i].offset = part.sample[i].offset;
        const auto hour = sheet_.bare_number(sampled_rows_[i], part.column);
        if (columns_[k].role == ClockRole::hour && hour && *hour >= 0 && *hour <= 25)
          own.sample[i].clock = std::llround(*hour) * seconds_per_hour;
      }
    }
    return own;
  }

  // Days and months follow the model's calendar, whatever a title says.
  bool has_time_of_day() const {
    const auto is_within_day = [&](const TimeColumn& each) {
      if (each.role == ClockRole::stamp) return std::ranges::any_of(own_.sample, is_after_midnight);
      if (each.role != ClockRole::serial) {
        return each.role != ClockRole::year && each.role != ClockRole::month &&
               each.role != ClockRole::day;
      }
      const RowNumbers& body = sheet_.body();
      return std::ranges::any_of(body, [&](std::size_t row) {
        const double days = sheet_.bare_number(row, each.column).value_or(0);
        return days != std::floor(days);
      });
    };
    return std::ranges::any_of(columns_, is_within_day);
  }

  void drop_end_on_other_clock() {
    if (columns_.back().role != ClockRole::end) return;
    const ClockColumn end = column_at(columns_.back().column);
    if (!end.clock_name().empty() && end.clock_name() != own_.clock_name()) columns_.pop_back();
  }

  bool take_column_of_zones() {
    if (default_zone_.is_plain() || !own_.sample[0].clock) return false;
    for (std::size_t column = 0; column < searched_columns(); ++column) {
      const std::string header = loose_form(sheet_.names().headers()[column]);
      if (is_one_of(header, {"timezone", "tz", "utcoffset", "zeitzone"}) &&
          read_cell_offset(sheet_.cells().at(sampled_rows_[0], column))) {
        columns_.push_back({column, ClockRole::offset});
        has_column_of_zones_ = true;
        return true;
      }
    }
    return false;
  }

  void read_titles() {
    const std::vector<TitleZone> titles = zones_in_titles(sheet_, names_local_time(own_.header));
    const std::vector<Seconds> readings = possible_readings(own_.sample[0]);
    const auto differ = [&](const Zone& a, const Zone& b) {
      if (readings.empty()) return a.name() != b.name();
      return offset_of(a, readings[0]) != offset_of(b, readings[0]);
    };
    const auto first = std::ranges::find_if(titles, &TitleZone::is_of_table);
    const auto contradicts = [&](const TitleZone& each) {
      return each.is_of_table && differ(each.stated.zone, first->stated.zone);
    };
    if (first != titles.end() && std::ranges::none_of(titles, contradicts)) {
      own_.stated = first->stated;
      return;
    }
    for (const TitleZone& title : titles) {
      if (default_zone_.is_plain() || !differ(title.stated.zone, default_zone_)) continue;
      warnings_.push_back(fmt::format(
          "{} says {}, but the table's times are read in {}. Give the table the option zone to be "
          "sure.",
          title.place.text(), quote(title.text), default_zone_.name()));
      return;
    }
  }

  void follow_habit() {
    const auto habit =
        habit_of_source(sheet_, own_.column, sheet_.cells().at(sampled_rows_[0], own_.column));
    if (!habit) return;
    if (habit->stamps) options_.likely_stamps = habit->stamps;
    const auto zone = habit->zone.empty() ? std::nullopt : Zone::named(habit->zone);
    if (zone && !own_.is_tied() && !options_.zone_is_given) own_.stated = StatedZone{*zone};
  }

  // Whether a name such as EST is the model's own zone, in one of its seasons.
  bool is_season_of_model(const StatedZone& stated) const {
    if (stated.season == StatedZone::Season::any) return false;
    constexpr Seconds january = 1'768'435'200;  // The 15th, in 2026.
    const Seconds one = offset_of(default_zone_, january);
    const Seconds other = offset_of(default_zone_, january + 181 * seconds_per_day);
    const Seconds offset = offset_of(stated.zone, january);
    if (stated.season == StatedZone::Season::summer) return offset == std::max(one, other);
    const bool is_cst_of_china = offset == -6 * seconds_per_hour && one == 8 * seconds_per_hour;
    return offset == std::min(one, other) || is_cst_of_china;
  }

  Zone zone_of(const ClockColumn& column) const {
    return column.stated && !is_season_of_model(*column.stated) ? column.stated->zone
                                                                : default_zone_;
  }

  void doubt_season() {
    if (!own_.stated || own_.has_offsets() || !is_season_of_model(*own_.stated)) return;
    const Zone& fixed = own_.stated->zone;
    const auto is_other_season = [&](const WrittenTime& time) {
      std::vector<Seconds> readings = possible_readings(time);
      if (readings.empty()) readings = {1'768'435'200, 1'784'073'600};  // January and July.
      return std::ranges::any_of(readings, [&](Seconds reading) {
        return std::abs(offset_of(default_zone_, reading) - offset_of(fixed, reading)) ==
               seconds_per_hour;
      });
    };
    if (std::ranges::none_of(own_.sample, is_other_season)) return;
    warn(fmt::format(
        "the zone that it names is {0}, but its times are read in {1}, with daylight saving. Give "
        "the table the option zone: \"{0}\" if it keeps one offset all year, or else zone: {1}.",
        fixed.name(), default_zone_.name()));
  }

  bool counts_hours() const { return find_role(columns_, ClockRole::hour) != nullptr; }

  std::size_t searched_columns() const {
    return std::min(sheet_.names().size(), searched_for_clocks);
  }

  // Another column with the rows' times, on another clock.
  std::optional<ClockColumn> find_twin() const {
    if (!own_.sample[0].clock || has_column_of_zones_) return std::nullopt;
    std::optional<ClockColumn> found;
    for (std::size_t column = 0; column < searched_columns(); ++column) {
      if (std::ranges::count(columns_, column, &TimeColumn::column) > 0) continue;
      if (!time_in(sampled_rows_[0], column).date) continue;
      ClockColumn other = column_at(column);
      if (other.clock_name() == own_.clock_name() || names_a_note(other.header)) continue;
      if (!tick_together(own_, other) || (counts_hours() && !other.is_tied())) continue;
      if (!names_an_end(other.header) || names_an_end(own_.header)) return other;
      if (!found) found = std::move(other);
    }
    return found;
  }

  void compare_with(const ClockColumn& twin, bool chosen) {
    const bool twin_ends = names_an_end(twin.header);
    const auto lags = [&](Seconds lag) {
      return follows_by(own_, options_.zone, twin, zone_of(twin), lag);
    };
    const bool is_same = lags(0);
    if (is_same && twin_ends) options_.likely_stamps = Stamps::end;
    if (is_same && names_a_start(twin.header)) options_.likely_stamps = Stamps::start;
    if (own_.is_tied() || options_.zone_is_given) return;

    if (!twin.is_tied()) {  // It is local.
      const Zone utc = Zone::named("UTC").value_or(Zone());
      if (is_same) return;
      if (follows_by(own_, utc, twin, default_zone_, 0)) {
        options_.zone = utc;
      } else if (!chosen) {
        warn(
            fmt::format("the times of column {} are taken as local, but column {} differs. Choose "
                        "with the option time, or give the table's zone.",
                        quote(own_.header), quote(twin.header)));
      }
      return;
    }
    const bool fits = is_same || (counts_hours() && lags(-3600)) ||
                      (twin_ends && (lags(300) || lags(900) || lags(1800) || lags(3600)));
    const bool says_more = columns_.back().role == ClockRole::end || options_.stamps ||
                           names_an_end(own_.header) || names_a_start(own_.header);
    if (fits && (chosen || says_more)) return;
    if (chosen || (options_.stamps == Stamps::start && twin_ends)) {
      warn(
          fmt::format("column {} is read in {}, but then disagrees with column {}. Give the "
                      "table's zone, or choose the other column with the option time.",
                      quote(own_.header), options_.zone.name(), quote(twin.header)));
      return;
    }
    if (!fits && shift_between(own_, twin) != 0 && default_zone_.name() != "UTC") {
      warn(
          fmt::format("the times are taken from column {}, since column {} is not on the clock of "
                      "{}. Choose with the option time to be sure.",
                      quote(twin.header), quote(own_.header), default_zone_.name()));
    }
    if (!twin_ends && names_an_end(own_.header)) options_.likely_stamps = Stamps::end;
    if (!twin_ends && (names_a_start(own_.header) || own_.sample[0].clock == 0))
      options_.likely_stamps = Stamps::start;
    columns_ = {{twin.column, ClockRole::stamp}};
    options_.zone = zone_of(twin);
    own_ = twin;
  }

  const Sheet& sheet_;
  TimeColumns& columns_;
  TimeOptions& options_;
  Zone default_zone_;  // For times of which nothing is said.
  RowNumbers sampled_rows_;
  ClockColumn own_;
  bool has_column_of_zones_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> settle_clock(const Sheet& sheet, const RowNumbers& rows, bool chosen,
                                      TimeColumns& columns, TimeOptions& options) {
  if (columns.empty()) return {};
  return ClockFinder(sheet, rows, columns, options).settle(chosen);
}

}  // namespace netwatt
