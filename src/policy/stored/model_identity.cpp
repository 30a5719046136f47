// Saved policies hold these fingerprints, so what enters them for a given model must never change.

#include "policy/stored/model_identity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "base/calendar.hpp"
#include "base/text.hpp"
#include "model/device_reader.hpp"
#include "model/session_reader.hpp"
#include "policy/stored/fingerprint.hpp"

namespace netwatt {
namespace {

// Says what series, dates and words mean in the model's periods.
class Interpreter {
 public:
  Interpreter(const System& system, Columns& columns) : system_(system), columns_(columns) {}

  // One that never changes is its number, however it was written.
  Value series(const Series& series) {
    if (series.is_constant()) return series.offset;
    const Column& column = columns_[series.column];
    if (column.source == Column::Source::random) {
      return {{"random", column.name},
              {"scaling", {series.scale, series.offset, series.floor, series.ceiling}}};
    }
    if (column.values.empty()) columns_.load(system_.time, {.lists_may_run_on = true});
    const Values values =
        column.means.empty() ? columns_.values(series) : Values(series, column.means.data());
    std::vector<double> all(system_.periods);
    for (int t = 0; t < system_.periods; ++t) all[t] = values[t];
    return std::count(all.begin(), all.end(), all[0]) == system_.periods ? Value(all[0]) : all;
  }

  // A policy may serve on other dates, so a date counts from the model's start.
  Value anything(const Value& value) const {
    if (!value.is_text()) return value;
    if (const auto clock = parse_clock_time(value.text())) return {{"clock", *clock}};
    const auto stamp = parse_stamp(value.text());
    if (!stamp) return value;
    return {{"after", stamp->moment(system_.time.zone()) - system_.time.start(0)}};
  }

  // Likewise a week, month or year is the periods that begin one.
  Value word(std::string_view chosen) const {
    for (const SpanKind kind : {SpanKind::week, SpanKind::month, SpanKind::year}) {
      if (chosen != name_of(kind)) continue;
      const Spans spans(kind, system_.time, system_.extent());
      std::vector<double> firsts;
      for (int span = 1; span < spans.size() && spans.first(span) < system_.periods; ++span) {
        firsts.push_back(spans.first(span));
      }
      return {{name_of(kind), std::move(firsts)}};
    }
    return std::string(chosen);
  }

 private:
  const System& system_;
  Columns& columns_;
};

// Passes each parameter on to a reader, and notes those that were given.
class StatementTaker final : public Parameters {
 public:
  static Value take(Parameters& reader, const Fields& fields, Interpreter& meaning) {
    StatementTaker taker(reader, meaning);
    fields(taker);
    return taker.stated_;
  }

  bool number(double& target, const Parameter& p) override {
    return reader_.number(target, p) && note(p, target);
  }
  bool number(std::optional<double>& target, const Parameter& p) override {
    return reader_.number(target, p) && note(p, target.value_or(0));
  }
  bool integer(int& target, const Parameter& p) override {
    return reader_.integer(target, p) && note(p, target);
  }
  bool flag(bool& target, const Parameter& p) override {
    return reader_.flag(target, p) && note(p, target);
  }
  bool text(std::string& target, const Parameter& p) override {
    return reader_.text(target, p) && note(p, target);
  }
  bool choice(int& target, const Parameter& p, const std::vector<const char*>& words) override {
    return reader_.choice(target, p, words) && note(p, meaning_.word(words[target]));
  }
  bool duration(double& hours, const Parameter& p) override {
    return reader_.duration(hours, p) && note(p, hours);
  }
  bool series(Series& target, const Parameter& p) override {
    Parameter plain = p;
    plain.bounding = Bounding::nothing;  // A clock tariff enters as its means, whatever it bounds.
    return reader_.series(target, plain) && note(p, meaning_.series(target));
  }
  bool numbers(std::vector<double>& target, const Parameter& p) override {
    return reader_.numbers(target, p) && note(p, target);
  }
  bool curve(std::vector<Point>& target, const Parameter& p) override {
    if (!reader_.curve(target, p)) return false;
    std::vector<Value> points;
    for (const Point& point : target) points.push_back({point.x, point.y});
    return note(p, Value::list(std::move(points)));
  }
  bool section(const Parameter& p, const Fields& fields) override {
    return reader_.section(p, [&](Parameters& inner) { note(p, take(inner, fields, meaning_)); });
  }
  bool sections(const Parameter& p, const Fields& fields) override {
    std::vector<Value> items;
    const auto add = [&](Parameters& inner) { items.push_back(take(inner, fields, meaning_)); };
    return reader_.sections(p, add) && note(p, Value::list(std::move(items)));
  }
  bool terminals(std::vector<Series>& target, const Parameter& p) override {
    if (!reader_.terminals(target, p)) return false;
    std::vector<Value> shares;
    for (const Series& share : target) shares.push_back(meaning_.series(share));
    return note(p, Value::list(std::move(shares)));
  }
  bool value(Value& target, const Parameter& p) override {
    return reader_.value(target, p) && note(p, meaning_.anything(target));
  }
  void report(Report& target, std::string name, const char* unit, const char* meaning) override {
    reader_.report(target, std::move(name), unit, meaning);
  }

 private:
  StatementTaker(Parameters& reader, Interpreter& meaning) : reader_(reader), meaning_(meaning) {}

  bool note(const Parameter& parameter, Value value) {
    stated_.set(parameter.name, std::move(value));
    return true;
  }

  Parameters& reader_;
  Interpreter& meaning_;
  Value stated_ = Value::map();
};

// Stands in for a device while the model is read once more.
class StatedDevice final : public Device {
 public:
  StatedDevice(std::unique_ptr<Device> device, Interpreter& meaning)
      : device_(std::move(device)), meaning_(meaning) {}

  void declare(Parameters& parameters) override {
    const auto fields = [&](Parameters& p) { device_->declare(p); };
    stated_ = StatementTaker::take(parameters, fields, meaning_);
  }
  void write(Window& window) const override { device_->write(window); }
  const Value& stated() const { return stated_; }

 private:
  std::unique_ptr<Device> device_;
  Interpreter& meaning_;
  Value stated_;
};

// The rows count, and not the name of their file.
Value stated_sessions(const DeviceEntry& entry, const System& system) {
  std::vector<Value> rows;
  const auto after_start = [&](Seconds at) {
    return static_cast<double>(at - system.time.start(0));
  };
  for (const Session& session : read_sessions(entry.source["sessions"], system, entry.name)) {
    if (session.span.start >= system.extent().end) break;
    rows.push_back({after_start(session.span.start), after_start(session.span.end), session.energy,
                    session.power_max, session.energy_done});
  }
  return Value::list(std::move(rows));
}

// A system keeps no group's `$column` values, so the devices are read again, into `copy`.
Value device_prints(const System& system, System& copy, Interpreter& meaning) {
  std::set<const DeviceType*> types;
  for (const DeviceEntry& entry : system.devices) types.insert(entry.type);
  for (const DeviceType* type : types) {
    auto stand_in = std::make_shared<DeviceType>(*type);
    stand_in->create = [type, &meaning] {
      return std::make_unique<StatedDevice>(type->create(), meaning);
    };
    copy.own_types.push_back(std::move(stand_in));
  }
  copy.document = system.document;
  read_devices(system.document["devices"], copy);
  Value prints = Value::map();
  for (const DeviceEntry& entry : copy.devices) {
    Value stated = dynamic_cast<const StatedDevice&>(*entry.device).stated();
    stated.set("type", entry.type->name);
    for (int k = 0; k < entry.terminals(); ++k) {
      stated.set(entry.terminal_key(k),
                 copy.nets[copy.terminals[entry.first_terminal + k].net].name);
    }
    if (entry.type->name == "deferrable_load" && !stated["sessions"].is_null()) {
      stated.set("sessions", stated_sessions(entry, system));
    }
    prints.add(entry.name, fingerprint_of(stated));
  }
  return prints;
}

Value limit_prints(const Value& section, void (Limit::*declare)(Parameters&), System& copy,
                   Interpreter& meaning) {
  SystemHost host(copy);
  Value prints = Value::map();
  for (const Entry& entry : section.entries()) {
    Limit limit;
    const auto fields = [&](Parameters& p) { (limit.*declare)(p); };
    const auto take = [&](Parameters& p) {
      prints.add(entry.key, fingerprint_of(StatementTaker::take(p, fields, meaning)));
    };
    read_parameters(entry.value, entry.key, take, &host);
  }
  return prints;
}

// Each period is its length and the time of day at which it starts.
Value setting_prints(const System& system) {
  const Timeline& time = system.time;
  std::vector<double> periods;
  for (int t = 0; t < system.periods; ++t) {
    periods.push_back(time.hours(t));
    periods.push_back(static_cast<double>(time_of_day(time.zone().clock(time.start(t)))));
  }
  return {{"time", fingerprint_of(periods)},
          {"units", fingerprint_of(system.watts_per_unit)},
          {"discount", fingerprint_of(system.discount[system.periods - 1])}};
}

// The name of an entry that the two maps do not share, with what is the matter.
std::string first_difference(const Value& stored, const Value& present) {
  std::map<std::string_view, std::string> unmatched;
  for (const Entry& entry : stored.entries()) unmatched[entry.key] = entry.value.text();
  for (const Entry& entry : present.entries()) {
    const auto found = unmatched.find(entry.key);
    if (found == unmatched.end()) return quote(entry.key) + " is new";
    if (found->second != entry.value.text()) return quote(entry.key) + " differs";
    unmatched.erase(found);
  }
  return unmatched.empty() ? "" : quote(unmatched.begin()->first) + " is missing";
}

}  // namespace

Value identity_of(const System& system, const RandomProcess& process) {
  System copy{.folder = system.folder, .columns = system.columns};
  Interpreter meaning(system, copy.columns);
  Value random = Value::map();
  for (const RandomTable& table : process.tables()) random.add(table.label, table.fingerprint);
  return {{"section", setting_prints(system)},
          {"device", device_prints(system, copy, meaning)},
          {"limit", limit_prints(system.document["limits"], &Limit::declare, copy, meaning)},
          {"reserve",
           limit_prints(system.document["reserves"], &Limit::declare_reserve, copy, meaning)},
          {"random", random}};
}

void require_same_model(const Value& stored, const Value& identity, const Place& place) {
  for (const Entry& kind : identity.entries()) {
    const std::string difference = first_difference(stored[kind.key], kind.value);
    if (difference.empty()) continue;
    throw InputError(
        place, fmt::format("the policy was trained for another model: {} {}", kind.key, difference),
        "Use the model that it was trained for, or train one with netwatt policy.");
  }
}

}  // namespace netwatt
