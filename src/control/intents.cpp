#include "control/intents.hpp"

#include <algorithm>
#include <cmath>

#include "base/tidy.hpp"

namespace netwatt {
namespace {

constexpr double intent_rounding = 1e-5;

double planned_power(const System& system, const Schedule& schedule, int device, int period) {
  return schedule.series[schedule.slot(system.devices[device].first_terminal, period)];
}

// The series in which a store reports its energy; -1 if there is none.
int energy_series(const System& system, int store) {
  for (int report = system.devices[store].first_report;
       report < std::ssize(system.reports) && system.reports[report].device == store; ++report) {
    if (system.reports[report].name == "energy") {
      return static_cast<int>(system.terminals.size()) + report;
    }
  }
  return -1;
}

const char* name_of_intent(Leeway leeway, double power) {
  if (leeway == Leeway::both) return "self_consume";
  if (leeway == Leeway::above && power > 0) return "charge_at_least";
  return leeway == Leeway::below && power < 0 ? "discharge_at_least" : "hold";
}

}  // namespace

double SetPoints::aim(const System& system, int device, int period, double surplus) const {
  const double power = planned_power(system, *this, device, period);
  const Leeway way = leeway_of(device, period);
  const bool may_follow =
      way == Leeway::both || way == (surplus > power ? Leeway::above : Leeway::below);
  return may_follow ? surplus : power;
}

void IntentFinder::find_rooms(int store, const SetPoints& set_points,
                              std::vector<Room>& rooms) const {
  const System& system = problem_.system;
  const Program& program = probe_.program;
  const WrittenWindow& window = probe_.windows.front();
  const int first = set_points.first;
  rooms.assign(set_points.length(), {});
  for_each_power_term(system, window, store, [&](int t, Term term) {
    if (term.coefficient == 0) return;
    const double at_lower = term.coefficient * program.lower[term.variable];
    const double at_upper = term.coefficient * program.upper[term.variable];
    rooms[t - first].up += std::max(at_lower, at_upper);
    rooms[t - first].down -= std::min(at_lower, at_upper);
  });
  for (int t = first; t < set_points.end; ++t) {
    const double power = planned_power(system, set_points, store, t);
    Room& room = rooms[t - first];
    room = {room.up - power, room.down + power, room.up + room.down};
  }
  const int series = energy_series(system, store);
  const OwnerSpan& span = window.owners[store];
  for (int i = span.first_term; i < span.end_term; ++i) {
    const auto [slot, variable, coefficient] = window.terms[i];
    if (slot / window.length() != series || coefficient != 1) continue;
    const int t = first + slot % window.length();
    const double energy = set_points.series[set_points.slot(series, t)];
    Room& room = rooms[t - first];
    room.up = std::min(room.up, (program.upper[variable] - energy) / system.time.hours(t));
    room.down = std::min(room.down, (energy - program.lower[variable]) / system.time.hours(t));
  }
}

void IntentFinder::find(const Inputs& inputs, bool is_guess, SetPoints& set_points) {
  const System& system = problem_.system;
  set_points.leeway.assign(system.devices.size() * set_points.length(), Leeway::none);
  if (problem_.sites.empty()) return;
  probe_.write({.first = set_points.first,
                .end = std::max(set_points.end, problem_.plan_end(set_points.first)),
                .windows = {{.first = set_points.first, .end = set_points.end, .inputs = &inputs}},
                .labels = false});
  const Surplus surplus(probe_, problem_.traits);
  std::vector<std::vector<Room>> rooms;
  for (const Site& site : problem_.sites) {
    if (!site.has_balance) continue;
    rooms.resize(site.stores.size());
    for (std::size_t k = 0; k < rooms.size(); ++k) find_rooms(site.stores[k], set_points, rooms[k]);
    for (int t = set_points.first; t < set_points.end; ++t) {
      // The store with most room both ways follows the meter; failing that, with most either way.
      const auto ability = [&](const std::vector<Room>& of_store) {
        const Room& room = of_store[t - set_points.first];
        const double both_ways = std::min(room.up, room.down);
        return std::pair(both_ways > intent_rounding * std::min(room.span, 1.0) ? both_ways : 0,
                         std::max(room.up, room.down));
      };
      const auto best = std::ranges::max_element(rooms, {}, ability);
      const int store = site.stores[best - rooms.begin()];
      const Room& room = (*best)[t - set_points.first];
      const double power = planned_power(system, set_points, store, t);
      const double left = surplus.left_for(store, site, t, set_points);
      const double noise =
          intent_rounding * (std::abs(power) + std::abs(left) + surplus.demand(site, t));
      Leeway& leeway = set_points.leeway[set_points.slot(store, t)];
      leeway = Leeway::both;
      if (is_guess && site.has_free_energy) continue;
      if (power > left + noise && (room.down > noise || power > noise)) leeway = Leeway::above;
      if (power < left - noise && (room.up > noise || power < -noise)) leeway = Leeway::below;
    }
  }
}

Value describe_intents(const ControlProblem& problem, const SetPoints& set_points,
                       const Schedule& carried_out, int period) {
  const System& system = problem.system;
  Value intents = Value::map();
  for (int device = 0; device < std::ssize(system.devices); ++device) {
    if (!problem.traits[device].is_scheduled()) continue;
    const Leeway leeway = set_points.leeway_of(device, period);
    const double power = tidy(planned_power(system, carried_out, device, period));
    // A set-point that had to give way moves its bound with it.
    const double planned = tidy(planned_power(system, set_points, device, period));
    const double bound = leeway == Leeway::above   ? std::min(planned, power)
                         : leeway == Leeway::below ? std::max(planned, power)
                                                   : power;
    const auto bound_unless = [&](Leeway open) {
      return leeway == open || leeway == Leeway::both ? Value() : Value(bound);
    };
    intents.add(system.devices[device].name, {{"intent", name_of_intent(leeway, bound)},
                                              {"power", power},
                                              {"power_min", bound_unless(Leeway::below)},
                                              {"power_max", bound_unless(Leeway::above)}});
  }
  return intents;
}

}  // namespace netwatt
