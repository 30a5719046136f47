#include "service/sources/feed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/calendar.hpp"

namespace netwatt::service {
namespace {

using UnitKind = Unit::Kind;

// A meter counts in steps, so its power is a mean over some minutes.
constexpr Seconds meter_smoothing = 600;
constexpr Seconds furthest_ahead = 16 * seconds_per_day;
// What an inverter draws at night shows as negative production.
constexpr double standby_watts = 200;

}  // namespace

Feed::Feed(const Site& site, const Site::Source& source)
    : site_(&site), source_(&source), track_(site.grid), memory_{.unit = source.target.unit.name} {}

void Feed::continue_from(const Feed& other) { memory_ = other.memory_; }

Unit Feed::wanted_for(const Unit& given) const {
  if (!source_->target.takes_any_unit) return source_->target.unit;
  const Unit own = site_->own_unit(given.kind == UnitKind::energy ? UnitKind::power : given.kind);
  return own.kind == UnitKind::none ? given : own;
}

double Feed::converted(double value, const Unit& given) const {
  const Target& target = source_->target;
  const Unit wanted = wanted_for(given);
  value *= source_->settings.scale;
  if (!std::isfinite(value) || std::abs(value) > 1e15) {
    throw InputError({}, fmt::format("it is {}, which no sensor measures", value));
  }
  if (given.kind == UnitKind::share && wanted.kind == UnitKind::energy) {
    if (!target.capacity) {
      throw InputError({}, "it is in per cent",
                       "Give the source the capacity that 100% stands for.");
    }
    if (value < 0 || value > 105) throw InputError({}, fmt::format("it is {:g}%", value));
    return std::min(value, 100.0) / 100 * *target.capacity;
  }
  if (given.kind == UnitKind::none && wanted.kind != UnitKind::none) {
    throw InputError({}, "it states no unit",
                     fmt::format("Give the source its unit, as in unit: {}.", wanted.name));
  }
  if (wanted.kind != UnitKind::none) {
    value = convert(value, given, wanted);
  } else if (given.kind == UnitKind::share) {
    value /= 100;
  }
  if (value >= 0 || !target.cannot_be_negative) return value;
  if (wanted.kind == UnitKind::power && -value * wanted.size <= standby_watts) return 0;
  throw InputError({}, fmt::format("it is {:g} {}, but cannot be negative", value, wanted.name),
                   wanted.kind == UnitKind::power
                       ? "If it counts the other way, give the source scale: -1."
                       : "");
}

std::vector<Row> Feed::converted_rows(const Reading& reading, const Unit& given) const {
  const bool holds_amounts =
      given.kind == UnitKind::energy && wanted_for(given).kind == UnitKind::power;
  if (holds_amounts && reading.counting == Reading::Counting::level) {
    throw InputError({}, fmt::format("it is in {}, but a power is needed", given.name),
                     "Add table: {energy: all}, or for meter readings cumulative: true.");
  }
  std::vector<Row> rows = reading.rows;
  for (Row& row : rows) {
    const double hours = static_cast<double>(row.end - row.start) / 3600;
    row.value = holds_amounts ? converted(row.value / hours, given.per_hour())
                              : converted(row.value, given);
  }
  return rows;
}

void Feed::take(const Reading& reading, Seconds now) {
  const SourceSettings& settings = source_->settings;
  const bool is_posted_plainly =
      settings.kind == SourceSettings::Kind::post && reading.unit.empty();
  // What is posted with a unit is in that unit, whatever the source says of bare numbers.
  const bool has_own_say =
      settings.unit.empty() || (settings.kind == SourceSettings::Kind::post && !is_posted_plainly);
  Unit given = Unit::named(has_own_say ? reading.unit : settings.unit);
  if (is_posted_plainly && settings.unit.empty()) given = source_->target.unit;
  const Unit wanted = wanted_for(given);

  if (!reading.number) {
    if (source_->target.is_state) throw InputError({}, "it is a list, but a state is one number");
    if (reading.rows.empty()) throw InputError({}, "its list is empty");
    std::vector<Row> rows = converted_rows(reading, given);
    for (Row& row : rows) {
      row.start = std::max(row.start, now - site_->settings.keep);
      row.end = std::min(row.end, now + furthest_ahead);
    }
    memory_.is_new = track_.replace(rows) || memory_.is_new;
    memory_.value.reset();
    memory_.as_read =
        fmt::format("{} rows{}", rows.size(), given.name.empty() ? "" : " in " + given.name);
  } else {
    const bool is_meter = given.kind == UnitKind::energy && wanted.kind == UnitKind::power;
    if (is_meter) {
      take_meter(reading, given, now);
    } else {
      const double value = converted(*reading.number, given);
      advance(now);
      memory_.value = value;
    }
    memory_.is_meter = is_meter;
    memory_.is_new = true;
    memory_.as_read =
        fmt::format("{:.10g}{}{}", *reading.number, given.name.empty() ? "" : " ", given.name);
  }
  memory_.is_list = !reading.number;
  memory_.unit = wanted.name;
  memory_.read_at = now;
  memory_.fault.clear();
}

void Feed::take_meter(const Reading& reading, const Unit& given, Seconds now) {
  if (reading.counting == Reading::Counting::level) {
    throw InputError({}, fmt::format("it is in {}, but a power is needed", given.name),
                     "Choose a sensor of power. If this one is a meter, add cumulative: true.");
  }
  Meter meter = memory_.read_at && now - *memory_.read_at <= source_->settings.max_age
                    ? memory_.meter
                    : Meter();
  std::optional<Row> row = meter.read(reading, now);
  if (row) row->value = converted(row->value, given.per_hour());
  memory_.meter = meter;
  if (row) {
    track_.add(*row);
    memory_.recent.push_back(*row);
  }
  std::erase_if(memory_.recent, [&](const Row& each) { return each.end <= now - meter_smoothing; });
  double energy = 0;
  double seconds = 0;
  for (const Row& each : memory_.recent) {
    energy += each.value * static_cast<double>(each.end - each.start);
    seconds += static_cast<double>(each.end - each.start);
  }
  memory_.value = 2 * seconds >= meter_smoothing ? std::optional(energy / seconds) : std::nullopt;
}

void Feed::take_past(const Reading& past, bool replaces, Seconds now) {
  const bool is_statistic = source_->settings.kind == SourceSettings::Kind::statistic;
  const bool has_own_say = !is_statistic || source_->settings.unit.empty() || !past.unit.empty();
  std::vector<Row> rows =
      converted_rows(past, Unit::named(has_own_say ? past.unit : source_->settings.unit));
  // The present period belongs to the readings that are coming in.
  std::erase_if(rows, [&](const Row& row) { return row.start >= track_.grid().start_of(now); });
  memory_.is_new = (replaces ? track_.replace(rows) : track_.fill(rows)) || memory_.is_new;
  if (!is_statistic) return;
  if (rows.empty() && !memory_.read_at) throw InputError({}, "Home Assistant has no rows of it");
  if (!rows.empty()) memory_.read_at = std::max(memory_.read_at.value_or(0), rows.back().end);
  memory_.as_read = fmt::format("{} rows in {}", rows.size(), past.unit);
  memory_.fault.clear();
}

void Feed::fail(std::string fault, Seconds now) {
  advance(now);
  memory_.value.reset();
  memory_.fault = std::move(fault);
}

void Feed::advance(Seconds now) {
  if (memory_.value && !memory_.is_meter && !source_->target.is_state) {
    const Seconds until = std::min(now, *memory_.read_at + source_->settings.max_age);
    track_.add({memory_.counted_until, until, *memory_.value});
  }
  memory_.counted_until = std::max(memory_.counted_until, now);
}

// A list that the history kept holds even if the source has not been read since the start.
std::optional<double> Feed::present(Seconds now) const {
  const auto& cells = track_.cells();
  const bool reaches_ahead = !cells.empty() && cells.rbegin()->first > now;
  if (memory_.is_list || (!memory_.read_at && reaches_ahead)) return track_.at(now);
  if (!memory_.read_at || now - *memory_.read_at > source_->settings.max_age) return std::nullopt;
  return memory_.value;
}

bool Feed::is_stale(Seconds now) const {
  if (present(now)) return false;
  return memory_.is_list || !memory_.read_at || now - *memory_.read_at > source_->settings.max_age;
}

std::optional<double> Feed::measured(Seconds now) const {
  return source_->settings.is_polled() || memory_.is_new ? present(now) : std::nullopt;
}

double Feed::large_change() const {
  const Target& target = source_->target;
  const double size = std::abs(memory_.at_plan.value_or(0));
  if (source_->settings.change) return *source_->settings.change;
  if (target.unit.kind == UnitKind::power) return std::max(300 / target.unit.size, 0.2 * size);
  if (target.unit.kind == UnitKind::temperature) return 0.5;
  return target.capacity ? 0.02 * *target.capacity : 0.05 * size;
}

bool Feed::calls_for_plan(Seconds now) const {
  if (memory_.is_list) return memory_.is_new;
  const std::optional<double> value = present(now);
  return value && (!memory_.at_plan || std::abs(*value - *memory_.at_plan) > large_change());
}

void Feed::note_plan(Seconds now, bool was_made) {
  memory_.at_plan = present(now);
  if (was_made || memory_.is_list) memory_.is_new = false;
}

Track Feed::track_for_plan(Seconds now) const {
  Track track = track_;
  if (const std::optional<double> value = present(now)) {
    const Seconds start = track.grid().start_of(now);
    track.replace({{start, start + track.grid().step, *value}});
  }
  return track;
}

}  // namespace netwatt::service
