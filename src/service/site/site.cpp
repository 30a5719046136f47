#include "service/site/site.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <limits>

#include "api/sections.hpp"
#include "base/text.hpp"
#include "model/system.hpp"
#include "service/site/targets.hpp"

namespace netwatt::service {
namespace {

// Stores and flexible loads follow set-points, and so does a generator that can be told to.
bool follows_set_points(const DeviceEntry& device) {
  const DeviceRole role = device.type->role;
  return role == DeviceRole::store || role == DeviceRole::flexible_load ||
         role == DeviceRole::deferrable_load || device.type->name == "generator" ||
         device.type->name == "converter" || device.type->name == "curtailable_load";
}

void check_action_devices(const Site& site) {
  std::vector<std::string> names;
  for (const Site::Controlled& device : site.controlled) names.push_back(device.name);
  for (const ActionSettings& action : site.settings.actions) {
    if (std::ranges::count(names, action.device) > 0) continue;
    throw InputError(action.written["device"].place(),
                     fmt::format("action {}: {} is no device that follows set-points",
                                 quote(action.entity), quote(action.device)),
                     names.empty() ? "The model has none." : suggest(action.device, names));
  }
}

// Options such as fill still hold for a table that comes from sources. Those of its file do not.
void forget_file(Model& model, const std::string& table) {
  const Value fill = model.document()["data"][table]["fill"];
  const bool had_file = !file_of(model, table).empty();
  if (had_file) model.set("data." + table, fill.is_null() ? Value() : Value{{"fill", fill}});
}

}  // namespace

std::pair<std::string, std::string> table_and_column(const std::string& name) {
  const std::size_t dot = name.find('.');
  return {name.substr(0, dot), name.substr(dot + 1)};
}

Site::Site(const Model& written, Secrets secrets)
    : model(written),
      has_service_section(!written.document()["service"].is_null()),
      settings(ServiceSettings::read(written.document()["service"], written.folder(), secrets)) {
  check_sections(written);
  model.set("service", Value::map());  // Its presence has the controller count the cost so far.
  for (const SourceSettings& source : settings.sources) {
    sources.push_back({source, {.is_state = names_state(model, source)}});
    if (!sources.back().target.is_state) forget_file(model, table_and_column(source.name).first);
  }
  find_grid();

  // Two rows of ones stand in for each source, which is enough to learn how the model uses it.
  const Value& time = model.document()["time"];
  Model outline = with_columns([&](const Source&) {
    Track track(grid);
    track.replace({{grid.anchor, grid.anchor + 2 * grid.step, 1}});
    return track;
  });
  const bool states_end = !time["end"].is_null() || !time["periods"].is_null();
  if (!states_end) outline.set("time.periods", 1);
  if (!outline.tables().empty() && time["start"].is_null() && !time["end"].is_null()) {
    outline.set("time.start", zone.format(grid.anchor));
  }
  const System system = read_system(outline);
  name = system.name;
  units = system.units;
  is_dated = system.time.dated();
  if (is_dated) zone = system.time.zone();
  if (states_end && is_dated) end = system.time.start(system.periods);
  if (start || (end && !has_service_section)) start = system.time.start(0);

  counts_from_start =
      (states_end && !is_dated) ||
      std::ranges::any_of(system.limits, [](const Limit& l) { return l.per == SpanKind::horizon; });
  for (const Column& column : system.columns) {
    counts_from_start = counts_from_start || column.source == Column::Source::list;
  }
  for (const Entry& table : model.document()["data"].entries()) {
    const std::string file = file_of(model, table.key);
    if (!file.empty()) files.push_back(resolve_path(model.folder(), file).string());
  }
  for (const DeviceEntry& device : system.devices) {
    if (!follows_set_points(device)) continue;
    controlled.push_back({system.terminal_name(device.first_terminal),
                          device.type->role == DeviceRole::store,
                          system.nets[system.terminals[device.first_terminal].net].name});
  }
  check_action_devices(*this);
  find_targets(written, system, *this);
}

void Site::find_grid() {
  const Value& time = model.document()["time"];
  const TimeSection section(time);
  zone = section.zone();
  if (const auto stamp = parse_stamp(time["start"].text())) start = stamp->moment(zone);
  const auto step = parse_duration(time["step"].text());
  has_short_step = step && step->seconds <= seconds_per_hour * 12;
  grid = {start.value_or(zone.moment(*midnight_of({2024, 1, 1}))),
          has_short_step ? std::llround(step->seconds) : seconds_per_hour};
  const auto is_column = [](const Source& source) { return !source.target.is_state; };
  if (std::ranges::none_of(sources, is_column) || (has_short_step && !zone.is_plain())) return;
  throw InputError(time.is_null() ? sources.front().settings.written.place() : time.place(),
                   "columns come from sources, so time needs a zone and one step of at most 12h",
                   "Write it as time: {step: 15min, zone: Europe/Berlin}.");
}

Seconds Site::moment(Seconds unix_time) const {
  const std::time_t now = unix_time;
  std::tm local{};
  return zone.is_plain() && ::localtime_r(&now, &local) != nullptr ? now + local.tm_gmtoff : now;
}

Unit Site::own_unit(Unit::Kind kind) const {
  if (kind == Unit::Kind::power) return Unit::named(units.power);
  if (kind == Unit::Kind::energy) return Unit::named(units.power + 'h');
  if (kind == Unit::Kind::temperature) return Unit::named("°C");
  if (kind != Unit::Kind::price) return {};
  return Unit::named(
      fmt::format("{}/{}h", units.currency.empty() ? "money" : units.currency, units.power));
}

// A table's rows run from the first value of any column to one past the last. That last row, a gap,
// tells the length of the one before it.
Model Site::with_columns(const std::function<Track(const Source&)>& track_of) const {
  std::map<std::string, std::vector<std::pair<std::string, Track>>> tables;
  for (const Source& source : sources) {
    if (source.target.is_state) continue;
    const auto [table, column] = table_and_column(source.settings.name);
    tables[table].emplace_back(column, track_of(source));
  }
  Model complete = model;
  for (const auto& [table_name, columns] : tables) {
    Seconds first = latest_moment;
    Seconds last = earliest_moment;
    for (const auto& [column, track] : columns) {
      if (track.cells().empty()) continue;
      first = std::min(first, track.cells().begin()->first);
      last = std::max(last, track.cells().rbegin()->first);
    }
    if (first > last) first = last = grid.anchor;
    Table table;
    for (Seconds at = first; at <= last + grid.step; at += grid.step) table.time.push_back(at);
    for (const auto& [column, track] : columns) {
      std::vector<double> values(table.time.size(), std::numeric_limits<double>::quiet_NaN());
      for (const auto& [at, cell] : track.cells()) {
        if (track.is_whole(cell)) values[(at - first) / grid.step] = cell.mean;
      }
      table.columns.push_back({column, std::move(values)});
    }
    complete.add_table(table_name, std::move(table));
  }
  return complete;
}

}  // namespace netwatt::service
