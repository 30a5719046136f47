#include "control/set_points.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace netwatt {
namespace {

bool is_one_or_pair(const Program& program, std::span<const Term> terms) {
  const auto is_one_way = [&](Term term) { return program.lower[term.variable] == 0; };
  if (terms.size() == 1) return terms[0].coefficient != 0;
  return terms.size() == 2 && terms[0].coefficient * terms[1].coefficient < 0 &&
         is_one_way(terms[0]) && is_one_way(terms[1]);
}

// One variable, or a pair for taking and giving, is held by its bounds, which leaves the program's
// pattern and blocks as they are.
bool hold_by_bounds(Overlay& held, std::span<const Term> terms, double power, double leeway) {
  const Program& program = held.program();
  if (!is_one_or_pair(program, terms)) return false;
  for (const auto [j, coefficient] : terms) {
    const double value =
        std::max(program.lower[j], std::min(power / coefficient, program.upper[j]));
    held.set_bounds(j, std::max(program.lower[j], value - leeway * std::abs(value)),
                    std::min(program.upper[j], value + leeway * std::abs(value)));
  }
  return true;
}

// The terms of a device's power in each period of the first window.
std::vector<Expression> powers_of(const Assembly& assembly, int device) {
  const WrittenWindow& trunk = assembly.windows.front();
  std::vector<Expression> by_period(trunk.length());
  for_each_power_term(assembly.system(), trunk, device,
                      [&](int t, Term term) { by_period[t - trunk.spec.first].add(term); });
  return by_period;
}

void pull_by_bounds(Overlay& held, std::span<const Term> terms, double target, double weight,
                    std::vector<Term>& amount) {
  const Program& program = held.program();
  for (const auto [j, coefficient] : terms) {
    const double value = target / coefficient;
    const auto within = [&, index = j](double bound) {
      return std::max(program.lower[index], std::min(bound, program.upper[index]));
    };
    held.set_bounds(j, within(std::min(0.0, value)), within(std::max(0.0, value)));
    if (program.lower[j] == program.upper[j]) continue;
    amount.push_back({j, -std::copysign(weight * coefficient, value)});
  }
}

// power = inside + over − under. To run the wrong way is as bad as to leave the range, or a full
// store would burn a surplus by charging and discharging at once.
void pull_by_row(Overlay& held, Expression power, double target, double weight,
                 std::vector<Term>& amount) {
  const double penalty = 100 * weight;
  for (const auto [j, coefficient] : power.terms()) {
    if (held.program().lower[j] < 0 || coefficient * target > 0) continue;
    amount.push_back({j, penalty * std::abs(coefficient)});
  }
  const int inside = held.add_variable(std::min(0.0, target), std::max(0.0, target));
  amount.push_back({inside, -std::copysign(weight, target)});
  power.add({inside, -1});
  for (const double sign : {-1, 1}) {
    const int beyond = held.add_variable(0, unlimited);
    amount.push_back({beyond, penalty});
    power.add({beyond, sign});
  }
  held.add_row(0, power, 0);
}

}  // namespace

// A relaxed loss is left out of the power, since it could grow to meet any target.
void pull_power(const Assembly& assembly, int device, std::span<const double> targets,
                bool is_strict, Overlay& held, std::vector<Term>& amount) {
  const System& system = assembly.system();
  const WrittenWindow& trunk = assembly.windows.front();
  std::set<int> losses;
  for (const RelaxedLoss& loss : assembly.losses) losses.insert(loss.loss);
  const std::vector<Expression> powers = powers_of(assembly, device);
  for (int k = 0; k < trunk.length(); ++k) {
    const int t = trunk.spec.first + k;
    Expression power;
    for (const Term& term : powers[k].terms()) {
      if (term.coefficient != 0 && !losses.contains(term.variable)) power.add(term);
    }
    if (power.is_constant()) continue;
    const double target =
        targets[k] - trunk.constants[trunk.slot(system.devices[device].first_terminal, t)];
    const double weight = system.time.hours(t) * (2 - static_cast<double>(k) / trunk.length());
    if (is_strict && is_one_or_pair(held.program(), power.terms())) {
      pull_by_bounds(held, power.terms(), target, weight, amount);
    } else {
      pull_by_row(held, power, target, weight, amount);
    }
  }
}

void hold_power(const Assembly& assembly, int device, const Schedule& powers, double leeway,
                Overlay& held) {
  const System& system = assembly.system();
  const WrittenWindow& trunk = assembly.windows.front();
  const std::vector<Expression> by_period = powers_of(assembly, device);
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
