// The forms in which a model writes a series.

#include <algorithm>

#include "base/parameter_reader.hpp"
#include "base/size.hpp"
#include "base/text.hpp"
#include "model/columns.hpp"

namespace netwatt {
namespace {

Series series_of_column(int column) {
  Series series;
  series.column = column;
  return series;
}

}  // namespace

Columns::Columns(const DataSet& data, Value random, std::vector<std::string> scenario_names)
    : data_(&data), random_(std::move(random)), scenario_names_(std::move(scenario_names)) {}

Series Columns::bind(const Value& value, const Parameter& parameter, const std::string& owner) {
  const Series series = read(value, owner + ": " + parameter.name, parameter.bounding, false);
  uses_.push_back({series, parameter, owner, value.place()});
  return series;
}

Series Columns::bind_multiple(const Value& value, double factor, const Parameter& parameter,
                              const std::string& owner) {
  const std::string subject = owner + ": " + parameter.name;
  const Series series = scaled(read(value, subject, parameter.bounding, false), factor);
  if (series.is_constant()) {
    return read_number(Value(series.offset).at(value.place()), parameter.rule, subject);
  }
  uses_.push_back({series, parameter, owner, value.place()});
  return series;
}

Series Columns::with_column(const Series& series) {
  if (!series.is_constant()) return series;
  if (ones_ < 0) ones_ = add({.source = Column::Source::ones}).column;
  Series multiple = series_of_column(ones_);
  multiple.scale = series.offset;
  return multiple;
}

Series Columns::read(const Value& value, const std::string& subject, Bounding bounding,
                     bool nested) {
  if (value.is_number()) return read_number(value, rule::signed_limit, subject);
  if (value.is_text()) return read_reference(value, subject);
  if (value.is_list()) {
    const void* identity = value.numbers().empty() ? nullptr : value.numbers().data();
    return add_written(Column::Source::list, value, identity, subject, Bounding::nothing);
  }
  const auto has = [&](const char* key) { return value.find(key) != nullptr; };
  if (has("size")) {
    throw InputError(value.place(), subject + " has a size where none can stand",
                     "A size stands directly for a device's parameter, with any scenarios in its "
                     "per_unit. To bound a sum of sizes, give a limit the key sizes.");
  }
  if (has("column")) return read_scaled(value, subject);
  if (has("daily") || has("weekend") || has("seasons") || has("holidays")) {
    return add_written(Column::Source::tariff, value, value.entries().data(), subject, bounding);
  }
  const bool is_interval = has("nominal") || has("low") || has("high");
  if (nested && (is_interval || has("scenarios"))) {
    throw InputError(value.place(), subject + " has scenarios or an interval within another",
                     "Give a plain series here.");
  }
  if (has("scenarios")) return read_scenarios(value, subject, bounding);
  if (is_interval) return read_interval(value, subject, bounding);

  if (value.size() > 0) {
    const Entry& first = value.entries().front();
    const std::vector<std::string> forms = {"column", "daily", "scenarios", "nominal", "size"};
    throw InputError(first.value.place(), subject + ": unknown key " + quote(first.key),
                     suggest(first.key, forms));
  }
  throw InputError(value.place(), subject + " is " + value.describe() + ", but must be a series",
                   "Write a number, a list with a value for each period, or table.column.");
}

Series Columns::read_reference(const Value& value, const std::string& subject) {
  const std::string reference = value.text();
  const std::size_t dot = reference.find('.');
  if (dot == std::string::npos || parse_number(reference.substr(0, dot))) {
    throw InputError(value.place(), subject + " is " + value.describe() + ", but must be a series",
                     "Write a number without unit or quotes, a list, or table.column.");
  }
  if (random_.find(std::string_view(reference).substr(0, dot)) != nullptr) {
    const auto [known, is_new] = by_reference_.try_emplace(reference, size());
    if (is_new) add({.source = Column::Source::random, .name = reference, .written = value});
    return series_of_column(known->second);
  }
  const ColumnId id = data_->find(reference, value.place());
  const auto [known, is_new] = by_id_.try_emplace(id, size());
  if (is_new) add({.source = Column::Source::table, .name = data_->name(id), .id = id});
  return series_of_column(known->second);
}

Series Columns::read_scaled(const Value& value, const std::string& subject) {
  Value reference;
  Series series;
  read_parameters(value, subject, [&](Parameters& p) {
    p.value(reference, {"column", unit::none, "table.column", rule::any, Need::required});
    p.number(series.scale, {"scale", unit::none, "Multiplies the column."});
    p.number(series.offset, {"offset", unit::none, "Is added after that."});
    p.number(series.floor, {"min", unit::none, "Lower results are raised to this."});
    p.number(series.ceiling, {"max", unit::none, "Higher results are cut to this."});
  });
  if (series.floor > series.ceiling) {
    throw InputError(value.place(), subject + " has min above max", "Swap them.");
  }
  series.column = read_reference(reference, subject + ".column").column;
  return series;
}

Series Columns::read_scenarios(const Value& value, const std::string& subject, Bounding bounding) {
  Value by_name;
  read_parameters(value, subject, [&](Parameters& p) {
    p.value(by_name, {"scenarios", unit::none, "A series for each scenario, by its name.",
                      rule::any, Need::required});
  });
  if (scenario_names_.empty()) {
    throw InputError(value.place(), subject + " differs by scenario, but the model has none",
                     "Add scenarios: {probabilities: {NAME: 0.5, ...}} at the top level.");
  }
  Column column{.source = Column::Source::scenarios, .name = subject, .written = value};
  std::vector<Value> parts(scenario_names_.size());
  read_parameters(by_name, subject + ".scenarios", [&](Parameters& p) {
    for (std::size_t s = 0; s < parts.size(); ++s) {
      p.value(parts[s], {scenario_names_[s].c_str(), unit::none, "The series in that scenario.",
                         rule::any, Need::required});
    }
  });
  for (const Value& part : parts) column.parts.push_back(read(part, subject, bounding, true));
  return add(std::move(column));
}

Series Columns::read_interval(const Value& value, const std::string& subject, Bounding bounding) {
  Value nominal;
  Value low;
  Value high;
  read_parameters(value, subject, [&](Parameters& p) {
    p.value(nominal, {"nominal", unit::none, "The expected series.", rule::any, Need::required});
    p.value(low, {"low", unit::none, "The least that it may be; by default nominal."});
    p.value(high, {"high", unit::none, "The most that it may be; by default nominal."});
  });
  Column column{.source = Column::Source::interval, .name = subject, .written = value};
  for (const Value* part : {&nominal, &low, &high}) {
    column.parts.push_back(read(part->is_null() ? nominal : *part, subject, bounding, true));
  }
  return add(std::move(column));
}

Series Columns::add_written(Column::Source source, const Value& value, const void* identity,
                            const std::string& subject, Bounding bounding) {
  if (identity != nullptr) {
    const auto [known, is_new] = by_identity_.try_emplace({identity, bounding}, size());
    if (!is_new) return series_of_column(known->second);
  }
  if (value.size() == 0) {
    throw InputError(value.place(), subject + " is an empty list", "Give a value for each period.");
  }
  return add({.source = source, .name = subject, .written = value, .bounding = bounding});
}

Series Columns::add(Column column) {
  columns_.push_back(std::move(column));
  return series_of_column(size() - 1);
}

}  // namespace netwatt
