#include "control/set_points.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {
namespace {

// One variable, or a pair for taking and giving, is held by its bounds, which leaves the program's
// pattern and blocks as they are.
bool hold_by_bounds(Overlay& held, std::span<const Term> terms, double power, double leeway) {
  const Program& program = held.program();
  const auto is_one_way = [&](Term term) { return program.lower[term.variable] == 0; };
  const bool is_pair = terms.size() == 2 && terms[0].coefficient * terms[1].coefficient < 0 &&
                       is_one_way(terms[0]) && is_one_way(terms[1]);
  if (!is_pair && (terms.size() != 1 || terms[0].coefficient == 0)) return false;
  for (const auto [j, coefficient] : terms) {
    const double value =
        std::max(program.lower[j], std::min(power / coefficient, program.upper[j]));
    held.set_bounds(j, std::max(program.lower[j], value - leeway * std::abs(value)),
                    std::min(program.upper[j], value + leeway * std::abs(value)));
  }
  return true;
}

}  // namespace

void hold_power(const Assembly& assembly, int device, const Schedule& powers, double leeway,
                Overlay& held) {
  const System& system = assembly.system();
  const WrittenWindow& trunk = assembly.windows.front();
  std::vector<Expression> by_period(trunk.length());
  for_each_power_term(system, trunk, device,
                      [&](int t, Term term) { by_period[t - trunk.spec.first].add(term); });
  const int terminal = system.devices[device].first_terminal;
  for (int t = trunk.spec.first; t < trunk.spec.end; ++t) {
    const auto terms = by_period[t - trunk.spec.first].terms();
    const double power =
        powers.series[powers.slot(terminal, t)] - trunk.constants[trunk.slot(terminal, t)];
    if (terms.empty() || hold_by_bounds(held, terms, power, leeway)) continue;
    const double room = leeway * std::abs(power);
    held.add_row(power - room, terms, power + room);
  }
}

void hold_set_points(const Assembly& assembly, std::span<const DeviceTraits> traits,
                     const Schedule& set_points, double leeway, Overlay& held) {
  for (int device = 0; device < std::ssize(assembly.system().devices); ++device) {
    if (traits[device].is_scheduled()) hold_power(assembly, device, set_points, leeway, held);
  }
}

void hold_course(const Assembly& assembly, std::span<const DeviceTraits> traits,
                 const Schedule& set_points, Overlay& held) {
  const System& system = assembly.system();
  for (int device = 0; device < std::ssize(system.devices); ++device) {
    if (!traits[device].keeps_its_course()) continue;
    const auto power = set_points.row(set_points.series, system.devices[device].first_terminal);
    if (!std::isnan(power.front())) hold_power(assembly, device, set_points, 0, held);
  }
}

Schedule resting_set_points(const System& system, std::span<const DeviceTraits> traits, int first,
                            int end) {
  Schedule rest;
  rest.reset(system, first, end);
  for (int terminal = 0; terminal < std::ssize(system.terminals); ++terminal) {
    if (traits[system.terminals[terminal].device].is_scheduled()) continue;
    std::fill_n(&rest.series[rest.slot(terminal, first)], end - first, std::nan(""));
  }
  return rest;
}

}  // namespace netwatt
