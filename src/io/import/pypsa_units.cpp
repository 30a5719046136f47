// Generators, loads and the two kinds of storage.

#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"
#include "io/import/pypsa_network.hpp"
#include "netwatt/expression.hpp"

namespace netwatt {
namespace {

const double unset = std::nan("");

std::string in_hours(double hours) { return fmt::format("{:f}h", hours); }

// A share of the size for each snapshot. A limit at the switch alone makes it the whole size.
double ramp_share(const Component& generator, const char* ramp, const char* at_switch) {
  const double share = generator.number(ramp, unset);
  if (!std::isnan(share) || !generator.is_set(at_switch)) return share;
  const double widest_change =
      std::max(generator.series("p_max_pu", 1).highest(),
               generator.number("p_init", 0) / generator.number("p_nom", 1)) -
      std::min(generator.series("p_min_pu", 0).lowest(), 0.0);
  const bool starts_anywhere = is_extendable(generator) && generator.is_set("p_init");
  return widest_change > 1 || starts_anywhere ? 1 : unset;
}

void set_ramps(DeviceDraft& device, const Component& generator, const PypsaNetwork& network,
               double scale) {
  const double up = ramp_share(generator, "ramp_limit_up", "ramp_limit_start_up");
  const double down = ramp_share(generator, "ramp_limit_down", "ramp_limit_shut_down");
  if (std::isnan(up) && std::isnan(down)) return;
  const Capacity capacity = network.capacity(generator);
  const double per_hour =
      std::abs(scale) * capacity.amount / network.snapshots.even_hours(generator, "a ramp limit");
  for (const auto& [share, is_rise] : {std::pair(up, scale > 0), {down, scale < 0}}) {
    if (std::isnan(share)) continue;
    device.set_limit(is_rise ? "ramp_up" : "ramp_down", share * per_hour, unlimited, capacity.size);
  }
}

bool has_ramps(const Component& generator) {
  return !std::isnan(ramp_share(generator, "ramp_limit_up", "ramp_limit_start_up")) ||
         !std::isnan(ramp_share(generator, "ramp_limit_down", "ramp_limit_shut_down"));
}

// A time spent off overrules a time spent on, whose default is 1.
bool was_on(const Component& generator) {
  return generator.number("committable", 0) == 0 || (generator.number("down_time_before", 0) <= 0 &&
                                                     generator.number("up_time_before", 1) > 0);
}

// PyPSA's row for a ramp also binds at the opposite switch: a unit must be at `at_switch` − `ramp`
// or above before it stops, or when it starts. That is harmless only up to the least output.
void add_switching_limit(Value& commitment, const char* key, const Component& generator,
                         const char* ramp, const char* at_switch, double scale) {
  if (!generator.is_set(ramp) && !generator.is_set(at_switch)) return;
  const double share = generator.number(at_switch, 1);
  if (share - generator.number(ramp, 1) > generator.series("p_min_pu", 0).lowest() + 1e-12) {
    generator.refuse(
        fmt::format("{} (by default 1) above {} + p_min_pu", at_switch, ramp),
        fmt::format("PyPSA then demands a least output at the opposite switch. Lower {}.",
                    at_switch));
  }
  commitment.add(key, scale * share * generator.number("p_nom", 0));
}

Value commitment_of(const Component& generator, const Snapshots& snapshots, double scale) {
  generator.expect("p_nom_mod", 0);
  generator.expect("p_set", unset);
  if (is_extendable(generator)) {
    for (const char* ramp :
         {"ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down"}) {
      if (!generator.is_set(ramp)) continue;
      generator.refuse(fmt::format("{} on a unit that is both committable and extendable", ramp));
    }
    if (generator.number("p_nom_max", unlimited) == unlimited) {
      generator.refuse("commitment of an extendable unit without p_nom_max", "Give it one.");
    }
  }
  if (scale < 0) generator.refuse("commitment with a sign below 0");
  Value commitment = Value::map();
  add_switching_limit(commitment, "startup_max", generator, "ramp_limit_up", "ramp_limit_start_up",
                      scale);
  add_switching_limit(commitment, "shutdown_max", generator, "ramp_limit_down",
                      "ramp_limit_shut_down", scale);
  for (const auto& [key, attribute] :
       {std::pair{"startup_cost", "start_up_cost"}, {"shutdown_cost", "shut_down_cost"}}) {
    if (const double cost = generator.number(attribute, 0); cost != 0) commitment.add(key, cost);
  }
  const bool is_on = was_on(generator);
  commitment.add("on_init", is_on);
  for (const auto& [key, attribute] :
       {std::pair{"min_up", "min_up_time"}, {"min_down", "min_down_time"}}) {
    const double count = generator.number(attribute, 0);
    if (count > 1)
      commitment.add(key, in_hours(count * snapshots.even_hours(generator, attribute)));
  }
  const double before =
      is_on ? generator.number("up_time_before", 1) : generator.number("down_time_before", 0);
  if (before > 0 && commitment.find(is_on ? "min_up" : "min_down") != nullptr) {
    commitment.add("time_init", in_hours(before * snapshots.hours()[0]));
  }
  return commitment;
}

void add_energy_limits(PypsaNetwork& network, const Component& generator, double sign) {
  const double least = generator.number("e_sum_min", -unlimited);
  const double most = generator.number("e_sum_max", unlimited);
  if (least == -unlimited && most == unlimited) return;
  const std::string name = network.device_name(generator);
  Value limit{
      {"produced", {{name, network.snapshots.weight_ratio("generators", generator) / sign}}}};
  if (least > -unlimited) limit.add("min", least);
  if (most < unlimited) limit.add("max", most);
  network.draft.add_limit(name + " energy", limit.at(generator.place()));
}

// What a storage unit and a store have in common, in PyPSA's terms.
struct Reserve {
  Envelope energy;
  const char* set_level;  // The attribute.
  double initial;
  bool is_cyclic;
};

// A level that is set, as a target at the end of each such snapshot.
void set_levels(DeviceDraft& device, const Varying& levels, std::size_t snapshots) {
  std::vector<Value> targets;
  for (std::size_t t = 0; t < snapshots; ++t) {
    if (std::isnan(levels[t])) continue;
    targets.push_back({{"at", t + 1}, {"energy_min", levels[t]}, {"energy_max", levels[t]}});
  }
  if (!targets.empty()) device.set("targets", Value::list(std::move(targets)));
}

// With r = stores weight / objective weight, the model's energy is PyPSA's over r.
void finish_storage(PypsaNetwork& network, const Component& component, DeviceDraft& device,
                    const Reserve& reserve) {
  component.expect("sign", 1);
  hold_set_point(network, component, -1);
  const double ratio = network.energy_scale = network.snapshots.weight_ratio("stores", component);
  const Envelope energy = reserve.energy.scaled(1 / ratio);
  // A store that only keeps count, as of CO₂, has no floor. The model's must be a number.
  const Varying floor = energy.within({-1e30, unlimited}).low;
  device.set_limit("energy_max", energy.high, unlimited, energy.size);
  device.set_limit("energy_min", floor, 0, energy.low.is(-unlimited) ? "" : energy.size);
  if (!energy.size.empty()) {
    const Varying levels = component.series(reserve.set_level, unset) * (1 / ratio);
    set_levels(device, levels, network.snapshots.size());
  }

  const double loss = component.number("standing_loss", 0);
  const double leakage = ratio == 1 ? loss : 1 - std::pow(1 - loss, ratio);
  device.set("leakage", leakage, 0);
  if (reserve.is_cyclic) {
    device.set("cyclic", true);
  } else if (reserve.initial != 0) {  // PyPSA spares the first level its standing loss.
    device.set("energy_init",
               reserve.initial / ratio / std::pow(1 - leakage, network.snapshots.hours()[0]));
  }
  device.set("level_cost", component.series("marginal_cost_storage", 0) * ratio, 0).finish();
}

// `band` narrowed to the attribute's value, in the snapshots that have one. A size's stays.
Envelope fixed_where_set(const Envelope& band, const Component& component, const char* attribute) {
  if (!band.size.empty()) return band;
  const Varying set = component.series(attribute, unset);
  const Envelope fixed = band.within({set, set});
  const Varying excess = fixed.low.combine(fixed.high, std::minus());
  for (std::size_t t = 0; t < excess.values().size(); ++t) {
    if (std::isnan(set[t]) || !(excess[t] > 1e-6 * std::max(1.0, std::abs(set[t])))) continue;
    throw InputError(component.place(),
                     fmt::format("{} {}: {} is {} in snapshot {}, outside its limits of {} to {}",
                                 component.kind(), quote(component.name()), attribute, set[t], t,
                                 band.low[t] + 0, band.high[t] + 0),
                     "No dispatch can meet both, so change one of them.");
  }
  // A set point copied from a solved network may miss its limit by the solver's tolerance.
  const Varying value =
      set.combine(band.high, [](double x, double high) { return x > high ? high : x; })
          .combine(band.low, [](double x, double low) { return x < low ? low : x; });
  return band.within({value, value});
}

// The model lets a store that starts outside its limits take several periods to return. PyPSA does
// not, so if one snapshot is too short, a limit demands the power that it would take.
void demand_first_level(PypsaNetwork& network, const Component& unit, const Reserve& reserve,
                        double charge_max, double discharge_max) {
  if (reserve.is_cyclic || !reserve.energy.size.empty()) return;
  const double weight =
      network.snapshots.hours()[0] * network.snapshots.weight_ratio("stores", unit);
  const double inflow = unit.series("inflow", 0)[0];
  const double lack = (reserve.energy.low[0] - reserve.initial) / weight - inflow;
  const double surplus =
      (reserve.initial - reserve.energy.high[0]) / weight + std::min(inflow, 0.0);
  const double efficiency = charge_max > 0 ? unit.number("efficiency_store", 1) : 1;
  const double charge = lack / efficiency;
  const double discharge = surplus * unit.number("efficiency_dispatch", 1);
  const bool starts_low = reserve.initial < reserve.energy.low[0] && charge > charge_max;
  const bool starts_high = reserve.initial > reserve.energy.high[0] && discharge > discharge_max;
  if (!starts_low && !starts_high) return;
  std::vector<double> least(network.snapshots.size(), -unlimited);
  least[0] = starts_low ? charge : discharge;
  const std::string name = network.device_name(unit);
  Value limit{
      {starts_low ? "consumed" : "produced", {{name, 1}}},
      {"power_min", network.draft.add_column("first_level", name, Varying(std::move(least)))}};
  network.draft.add_limit(name + " first level", limit.at(unit.place()));
}

}  // namespace

Envelope dispatch_limits(const PypsaNetwork& network, const Component& component) {
  component.expect("maintainable", 0);
  const Capacity capacity = network.capacity(component);
  return fixed_where_set(
      capacity.times(component.series("p_min_pu", 0), component.series("p_max_pu", 1)), component,
      "p_set");
}

void hold_set_point(PypsaNetwork& network, const Component& component, double rate) {
  const Varying set = component.series("p_set", unset) * rate;
  const std::string name = network.device_name(component);
  bound_intake(network.draft, name + " p_set", name, {set, set}, component.place());
}

bool ties_snapshots(const Component& component) {
  return component.number("committable", 0) != 0 || has_ramps(component);
}

void finish_dispatch(PypsaNetwork& network, const Component& component, DeviceDraft& device,
                     double rate) {
  device.set("cost_linear", component.series("marginal_cost", 0) * (1 / rate), 0);
  device.set("cost_quadratic", component.series("marginal_cost_quadratic", 0) * (1 / (rate * rate)),
             0);
  set_ramps(device, component, network, rate);
  const bool is_committable = component.number("committable", 0) != 0;
  if (component.is_set("p_init") && was_on(component) &&
      (has_ramps(component) || (is_committable && component.is_set("ramp_limit_shut_down")))) {
    device.set("power_init", rate * component.number("p_init", 0));
  }
  if (is_committable) {
    device.set("cost_fixed", component.series("stand_by_cost", 0), 0);
    device.set("commitment", commitment_of(component, network.snapshots, rate));
  }
  device.finish();
}

void add_generator(PypsaNetwork& network, const Component& generator) {
  const double sign = generator.number("sign", 1);
  if (sign == 0) generator.refuse("sign = 0");
  const Envelope output = dispatch_limits(network, generator).scaled(sign);
  DeviceDraft device = network.device(generator, "generator");
  device.set_limit("power_min", output.low, 0, output.size);
  device.set_limit("power_max", output.high, unlimited, output.size);
  if (is_extendable(generator)) hold_set_point(network, generator, -sign);
  finish_dispatch(network, generator, device, sign);
  add_energy_limits(network, generator, sign);
}

void add_load(PypsaNetwork& network, const Component& load) {
  const Varying power = load.series("p_set", 0) * -load.number("sign", -1);
  network.device(load, "fixed_load").set("power", power, unset).finish();
}

void add_storage_unit(PypsaNetwork& network, const Component& unit) {
  const Capacity capacity = network.capacity(unit);
  unit.expect("marginal_cost_quadratic", 0);
  unit.expect("p_dispatch_set", unset);
  unit.expect("p_store_set", unset);
  const Varying inflow = unit.series("inflow", 0);
  const Varying charge_max = unit.series("p_min_pu", -1) * -capacity.amount;
  const Varying discharge_max = unit.series("p_max_pu", 1) * capacity.amount;

  DeviceDraft device = network.device(unit, "storage");
  device.set_limit("charge_max", charge_max, unlimited, charge_max.is(0) ? "" : capacity.size);
  device.set_limit("discharge_max", discharge_max, unlimited, capacity.size);
  if (!charge_max.is(0)) device.set("charge_efficiency", unit.number("efficiency_store", 1), 1);
  device.set("discharge_efficiency", unit.number("efficiency_dispatch", 1), 1)
      .set("switching", "free");
  device.set("discharge_cost", unit.series("marginal_cost", 0), 0);
  const Envelope either_way = Envelope{inflow, inflow}.within({0, 0});
  device.set("inflow", either_way.low, 0).set("drain", either_way.high * -1, 0);
  if (inflow.highest() > 0) device.set("spill_cost", unit.series("spill_cost", 0), 0);
  const Envelope energy = capacity.times(0, unit.number("max_hours", 1));
  const Reserve reserve{fixed_where_set(energy, unit, "state_of_charge_set"), "state_of_charge_set",
                        unit.number("state_of_charge_initial", 0),
                        unit.number("cyclic_state_of_charge", 0) != 0};
  finish_storage(network, unit, device, reserve);
  demand_first_level(network, unit, reserve, charge_max[0], discharge_max[0]);
}

void add_store(PypsaNetwork& network, const Component& store) {
  DeviceDraft device = network.device(store, "storage");
  device.set("cost_linear", store.series("marginal_cost", 0), 0);
  device.set("usage_cost_quadratic", store.number("marginal_cost_quadratic", 0), 0);
  const Envelope energy =
      network.capacity(store).times(store.series("e_min_pu", 0), store.series("e_max_pu", 1));
  finish_storage(network, store, device,
                 {fixed_where_set(energy, store, "e_set"), "e_set", store.number("e_initial", 0),
                  store.number("e_cyclic", 0) != 0});
}

}  // namespace netwatt
