#include "control/control_settings.hpp"

#include <fmt/format.h>

#include "base/calendar.hpp"
#include "base/limits.hpp"
#include "base/parameter_reader.hpp"
#include "forecast/forecast_settings.hpp"

namespace netwatt {

void ControlSettings::declare(Parameters& p) {
  p.value(written_horizon_,
          {"horizon", unit::none, "How far each plan looks: a duration, or by default `end`."});
  p.duration(execute_hours,
             {"execute", unit::none, "How much of each plan is carried out; by default a period.",
              rule::positive});
  p.integer(scenarios, {"scenarios", unit::none,
                        "How many futures each plan is made for; 1 is the forecast itself.",
                        Rule{.low = 1, .high = limits::scenarios}});
  p.integer(seed, {"seed", unit::none, "Fixes all random draws.", rule::not_negative});
  p.value(written_risk_,
          {"risk", unit::none, "Over the scenarios: expected, worst_case, or {cvar, weight}."});
}

ControlSettings ControlSettings::read(const Value& section) {
  ControlSettings settings;
  read_parameters(section, "control", [&](Parameters& p) { settings.declare(p); });
  const Value& horizon = settings.written_horizon_;
  if (!horizon.is_null() && horizon.text() != "end") {
    const auto length = parse_duration(horizon.text());
    if (!length || length->seconds <= 0) {
      throw InputError(horizon.place(), "control: horizon is " + horizon.describe(),
                       "Write a duration with its unit, such as 24h, or the word end.");
    }
    settings.horizon_hours = length->hours();
  }
  if (settings.execute_hours > settings.horizon_hours) {
    throw InputError(section["execute"].place(),
                     fmt::format("control: execute is {}, longer than the horizon of {}",
                                 section["execute"].text(), horizon.text()),
                     "No more can be carried out than is planned.");
  }
  settings.risk = Risk::read(settings.written_risk_, "control: risk");
  if (!settings.risk.is_neutral() && settings.scenarios == 1) {
    throw InputError(section["risk"].place(), "control: risk has no effect without scenarios",
                     "Add scenarios: 20, or remove risk.");
  }
  return settings;
}

Value describe_control_section() {
  ControlSettings settings;
  return describe_parameters([&](Parameters& p) { settings.declare(p); });
}

Value describe_forecast_entry() {
  ForecastSettings settings;
  return describe_parameters([&](Parameters& p) { settings.declare(p); });
}

}  // namespace netwatt
