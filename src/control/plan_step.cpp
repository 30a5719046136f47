#include "control/plan_step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netwatt {
namespace {

const Value& written_plan_step(const System& system) { return system.document["control"]["step"]; }

[[noreturn]] void refuse_counted_periods(const System& system, const std::string& what) {
  throw InputError(written_plan_step(system).place(),
                   fmt::format("control.step gives the plans other periods than the model's, but "
                               "{} counts periods",
                               what),
                   "Give it with times, or use control.execute in place of control.step.");
}

bool names_a_period(const Value& parameters) {
  for (const auto& [key, value] : parameters.entries()) {
    const bool is_instant = key == "start" || key == "end" || key == "at";
    if (is_instant && value.is_number() && value.number() != 0) return true;
    for (std::size_t k = 0; value.kind() == Value::Kind::list && k < value.size(); ++k) {
      if (names_a_period(value.item(k))) return true;
    }
  }
  return false;
}

void refuse_what_counts_periods(const System& system) {
  for (const Column& column : system.columns) {
    if (column.source == Column::Source::list)
      refuse_counted_periods(system, "the list of " + column.name);
    if (column.source != Column::Source::table) continue;
    const Coverage coverage = system.data->coverage(column.id);
    if (!coverage.timed && !coverage.typical_year) {
      refuse_counted_periods(system, "the table of " + quote(column.name));
    }
  }
  for (const DeviceEntry& device : system.devices) {
    if (names_a_period(device.source))
      refuse_counted_periods(system, "an instant of " + quote(device.name));
  }
}

}  // namespace

Model model_of_plans(const Model& model) {
  if (model.document()["control"]["step"].is_null()) return model;
  ControlSettings::read(model.document()["control"]);
  return model_of_plans(model, read_system(model));
}

Model model_of_plans(Model model, const System& system) {
  refuse_what_counts_periods(system);
  const Value written = written_plan_step(system);
  const Duration step = parse_duration(written.text()).value_or(Duration());
  const Timeline& time = system.time;
  if (step.hours() < time.hours(0)) {
    throw InputError(
        written.place(),
        fmt::format("control.step is {}, shorter than the model's periods", written.text()),
        "Set time.step to the step of the data, and control.step to that of the plans.");
  }
  if (!system.document["time"]["periods"].is_null()) {
    const double periods = time.hours_between(0, system.periods) / step.hours();
    model.set("time.periods", std::max(1.0, std::round(periods)));
  }
  return std::move(model.set("time.step", written).set("control.step", {}));
}

void check_plan_step(const ControlProblem& fine, const ControlProblem& coarse) {
  const Timeline& time = fine.system.time;
  bool fits = coarse.system.time.start(coarse.system.periods) == time.start(fine.system.periods);
  for (int period = 0; fits && period < coarse.system.periods; ++period) {
    const int first = period_in(fine, coarse, period);
    fits = first >= 0 && time.start(first) == coarse.system.time.start(period) &&
           (period > 0 || first == 0);
  }
  if (fits) return;
  const Value& written = written_plan_step(fine.system);
  throw InputError(written.place(),
                   fmt::format("control.step is {}, which does not divide the run into whole "
                               "numbers of the model's periods",
                               written.text()),
                   "Make it a multiple of time.step, and the run a multiple of it.");
}

States states_in(const ControlProblem& coarse, const ControlProblem& fine, const States& states) {
  States converted = states;
  for (std::size_t owner = 0; owner < converted.size(); ++owner) {
    for (StateValue& state : converted[owner]) {
      const DeviceTraits::State* from = fine.traits[owner].find(state);
      const DeviceTraits::State* to = coarse.traits[owner].find(state);
      if (from == nullptr || to == nullptr) continue;
      state.value *= from->scale / to->scale;
      if (to->discrete) state.value = std::ceil(state.value - 1e-6);
    }
  }
  return converted;
}

SetPoints set_points_in(const ControlProblem& fine, const ControlProblem& coarse,
                        const SetPoints& set_points) {
  const System& system = fine.system;
  SetPoints held;
  held.reset(system, period_in(fine, coarse, set_points.first),
             period_in(fine, coarse, set_points.end));
  held.leeway.resize(system.devices.size() * held.length());
  for (int t = held.first; t < held.end; ++t) {
    const int period = period_in(coarse, fine, t);
    for (int terminal = 0; terminal < std::ssize(system.terminals); ++terminal) {
      held.series[held.slot(terminal, t)] = set_points.series[set_points.slot(terminal, period)];
    }
    for (int device = 0; device < std::ssize(system.devices); ++device) {
      held.leeway[held.slot(device, t)] = set_points.leeway_of(device, period);
    }
  }
  return held;
}

}  // namespace netwatt
