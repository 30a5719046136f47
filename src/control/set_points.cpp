#include "control/set_points.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {
namespace {

// One variable, or a pair for taking and giving, is held by its bounds, which leaves the program's
// pattern and blocks as they are.
bool hold_by_bounds(Program& program, std::span<const Term> terms, double power, double leeway) {
  const auto is_one_way = [&](Term term) { return program.lower[term.variable] == 0; };
  const bool is_pair = terms.size() == 2 && terms[0].coefficient * terms[1].coefficient < 0 &&
                       is_one_way(terms[0]) && is_one_way(terms[1]);
  if (!is_pair && (terms.size() != 1 || terms[0].coefficient == 0)) return false;
  for (const auto [j, coefficient] : terms) {
    const double value =
        std::max(program.lower[j], std::min(power / coefficient, program.upper[j]));
    program.lower[j] = std::max(program.lower[j], value - leeway * std::abs(value));
    program.upper[j] = std::min(program.upper[j], value + leeway * std::abs(value));
  }
  return true;
}

}  // namespace

void hold_set_points(Assembly& assembly, std::span<const DeviceTraits> traits,
                     const Schedule& set_points, double leeway) {
  const System& system = assembly.system();
  const WrittenWindow& trunk = assembly.windows.front();
  std::vector<std::vector<Term>> by_period(trunk.length());
  for (int device = 0; device < std::ssize(system.devices); ++device) {
    if (!traits[device].is_scheduled()) continue;
    for (std::vector<Term>& terms : by_period) terms.clear();
    for_each_power_term(system, trunk, device,
                        [&](int t, Term term) { by_period[t - trunk.spec.first].push_back(term); });
    const int terminal = system.devices[device].first_terminal;
    for (int t = trunk.spec.first; t < trunk.spec.end; ++t) {
      const std::vector<Term>& terms = by_period[t - trunk.spec.first];
      const double power = set_points.series[set_points.slot(terminal, t)] -
                           trunk.constants[trunk.slot(terminal, t)];
      if (terms.empty() || hold_by_bounds(assembly.program, terms, power, leeway)) continue;
      const double room = leeway * std::abs(power);
      assembly.program.add_row(power - room, terms, power + room);
      if (!assembly.row_labels.empty()) assembly.row_labels.push_back({.name = "set_point"});
    }
  }
}

}  // namespace netwatt
