#pragma once

#include "model/sections.hpp"
#include "model/sizes.hpp"

namespace netwatt {

/// The top level of a model. A section that only one method uses is read by that method.
struct Document {
  void declare(Parameters& p) {
    p.integer(format, {"format", unit::none, "The version of the file format.", rule::positive});
    p.text(name, {"name", unit::none, "A title for summaries and reports."});
    p.section({"units", unit::none, "The units of power and money."},
              [&](Parameters& fields) { units.declare(fields); });
    p.value(time, {"time", unit::none, "The periods."});
    p.value(data, {"data", unit::none, "Tables, by name."});
    p.value(devices, {"devices", unit::none, "The devices, by name.", rule::any, Need::required});
    p.value(sizes, {"sizes", unit::none, "Capacities to be decided with the plan, by name."});
    p.value(fixed_sizes, {"fixed_sizes", unit::none, "Values that sizes are to take, by name."});
    p.choice(size_study,
             {"size_study", unit::none, "How the worth of the chosen sizes is examined."},
             {"auto", "each", "together", "none"});
    p.section({"discount", unit::none, "Makes later costs count for less."},
              [&](Parameters& fields) { discount.declare(fields); });
    p.value(limits, {"limits", unit::none, "Bounds on weighted sums of energy, by name."});
    p.value(reserves, {"reserves", unit::none, "Reserve that is required or sold, by name."});
    p.value(security, {"security", unit::none, "Outages of lines that every plan must withstand."});
    p.value(scenarios, {"scenarios", unit::none, "Futures to plan for at once."});
    p.value(forecasts, {"forecasts", unit::none, "How each unknown column is forecast."});
    p.value(control, {"control", unit::none, "How plans are made in closed loop."});
    p.value(distributed, {"distributed", unit::none, "How the distributed methods work."});
    p.value(random, {"random", unit::none, "Random inputs, for policies."});
    p.value(policy, {"policy", unit::none, "How a policy is trained."});
    p.value(service, {"service", unit::none, "Where `netwatt serve` reads and what it sets."});
  }

  int format = 1;
  std::string name;
  UnitsSection units;
  Discount discount;
  Value time;
  Value data;
  Value devices;
  Value sizes;
  Value fixed_sizes;
  SizeStudyKind size_study = SizeStudyKind::automatic;
  Value limits;
  Value reserves;
  Value security;
  Value scenarios;
  Value forecasts;
  Value control;
  Value distributed;
  Value random;
  Value policy;
  Value service;
};

}  // namespace netwatt
