#include <map>

#include "base/period_labels.hpp"
#include "control/problem.hpp"
#include "distributed/options.hpp"
#include "netwatt/solve.hpp"
#include "planning/central.hpp"
#include "policy/entry_points.hpp"

namespace netwatt {
namespace {

Value period_hours(const Timeline& time) {
  std::vector<double> hours(time.size());
  for (int t = 0; t < time.size(); ++t) hours[t] = time.hours(t);
  return hours;
}

Value table_series(const System& system) {
  Value series = Value::map();
  for (const Column& column : system.columns) {
    if (column.source == Column::Source::table) series.add(column.name, column.values);
  }
  return series;
}

Value device_counts(const System& system) {
  std::map<std::string, int> counts;
  for (const DeviceEntry& device : system.devices) ++counts[device.type->name];
  Value by_type = Value::map();
  for (const auto& [type, count] : counts) by_type.add(type, count);
  return by_type;
}

}  // namespace

Value check(const Model& model) {
  System system = read_system(model);
  check_control(system);
  const Value random = check_random(system);
  load_inputs(system, {.may_size = true});
  DistributedOptions::read(system.document);
  const WholePlan plan(system);
  Planner planner(system);
  planner.assemble(plan.request());
  const Program& program = planner.assembly().program;

  std::vector<Value> warnings(system.warnings.begin(), system.warnings.end());
  warnings.insert(warnings.end(), planner.assembly().warnings.begin(),
                  planner.assembly().warnings.end());
  return {{"status", "valid"},
          {"name", system.name},
          {"units", {{"power", system.units.power}, {"currency", system.units.currency}}},
          {"time", period_labels(system.time)},
          {"hours", period_hours(system.time)},
          {"series", table_series(system)},
          {"tables", system.data->describe()},
          {"devices", device_counts(system)},
          {"nets", system.nets.size()},
          {"scenarios", system.scenarios.names.size()},
          {"random", random},
          {"program",
           {{"variables", program.variables()},
            {"rows", program.rows()},
            {"cones", program.cones.size()},
            {"integers", program.integers.size()}}},
          {"warnings", Value::list(std::move(warnings))}};
}

}  // namespace netwatt
