#include "control/postponement.hpp"

#include <algorithm>

#include "algorithms/physical.hpp"

namespace netwatt {
namespace {

// Per unit of energy. Their order is what matters: free energy is used by a load, else stored, else
// exported, else curtailed, and never burnt; and a store is emptied before anything is bought.
// Energy that is owed comes before all that, since there may be no room for it later.
namespace tie_weight {
constexpr double meeting_debt = -4;
constexpr double spending = 2;
constexpr double dumping = 1.5;
constexpr double using_free_energy = -1;
constexpr double exchanging = 0.8;
constexpr double storing = 0.6;
constexpr double passing_on = 0.3;
/// Later periods count only so that their plan is physical.
constexpr double share_of_later_periods = 0.1;
}  // namespace tie_weight

// Falls from 1 over the periods that are carried out.
double urgency(const WindowSpec& trunk, int period) {
  if (period >= trunk.end) return tie_weight::share_of_later_periods;
  return 1 - 0.5 * (period - trunk.first) / (trunk.end - trunk.first);
}

}  // namespace

void Postponement::settle(const Assembly& assembly, const InteriorPointSettings& settings,
                          Solution& solution) {
  // What is carried out is a small part of a plan over scenarios, and mostly decided on its own.
  if (solution.is_exact && assembly.windows_are_blocks) {
    face_.find_clear_pins(assembly.program, solution, assembly.windows.front().extent.end);
    if (count_open_powers(assembly).none() && is_physical(assembly, solution.x)) return;
  }
  face_.find(assembly.program, solution);
  const OpenPowers open = count_open_powers(assembly);
  if (open.none() ? is_physical(assembly, solution.x)
                  : fleet_is_settled(assembly, face_, solution)) {
    return;
  }
  ties_.reset(assembly.program);
  for (const WrittenWindow& window : assembly.windows) {
    if (window.spec.previous < 0) weigh_powers(assembly, window);
  }
  weigh_preferences(assembly);
  // A store and one other power leave one choice, whose answer does not depend on the start.
  ties_.starts_warm = open.scheduled == 1 && open.others == 1;
  ties_.settle(face_, settings, solution);
}

Postponement::OpenPowers Postponement::count_open_powers(const Assembly& assembly) const {
  const std::vector<Terminal>& terminals = assembly.system().terminals;
  const WrittenWindow& trunk = assembly.windows.front();
  OpenPowers open;
  for (const SlotTerm& term : trunk.terms) {
    const int series = term.slot / trunk.length();
    if (series >= std::ssize(terminals) || face_.variable_is_pinned[term.variable]) continue;
    ++(traits_[terminals[series].device].is_scheduled ? open.scheduled : open.others);
  }
  return open;
}

// A variable of either sign is a trade at one price both ways, which gains nothing by waiting.
void Postponement::weigh_powers(const Assembly& assembly, const WrittenWindow& trunk) {
  const System& system = assembly.system();
  const Program& program = assembly.program;
  for (int device = 0; device < std::ssize(system.devices); ++device) {
    if (system.devices[device].terminals() != 1) continue;
    bool gives = false;
    for_each_power_term(system, trunk, device,
                        [&](int, Term term) { gives = gives || term.coefficient < 0; });
    for_each_power_term(system, trunk, device, [&](int t, Term term) {
      const int j = term.variable;
      if (program.lower[j] < 0) return;
      const bool is_sale = gives && term.coefficient > 0;
      double weight =
          traits_[device].is_scheduled ? tie_weight::passing_on : tie_weight::exchanging;
      if (program.cost[j] > 0) weight = tie_weight::spending;
      if (program.cost[j] < 0 && !is_sale) weight = tie_weight::using_free_energy;
      if (system.devices[device].owes_energy) weight = tie_weight::meeting_debt;
      ties_.weigh(j, weight * trunk.spec.weight * system.time.hours(t) * urgency(trunk.spec, t));
    });
  }
}

void Postponement::weigh_preferences(const Assembly& assembly) {
  const System& system = assembly.system();
  activity_weight_.resize(assembly.program.variables());
  for (const WrittenWindow& window : assembly.windows) {
    for (std::size_t device = 0; device < system.devices.size(); ++device) {
      const OwnerSpan& span = window.owners[device];
      const double weight = system.devices[device].terminals() > 1 ? tie_weight::passing_on
                            : traits_[device].is_scheduled         ? tie_weight::storing
                                                                   : tie_weight::dumping;
      std::fill(activity_weight_.begin() + span.first_variable,
                activity_weight_.begin() + span.end_variable, static_cast<float>(weight));
    }
  }
  for (const RelaxedLoss& loss : assembly.losses) activity_weight_[loss.loss] = tie_weight::dumping;

  const WindowSpec& trunk = assembly.windows.front().spec;
  for (const auto& [j, weight, period, waste] : assembly.preferences) {
    const bool is_now = period < trunk.end;
    const double size = weight * urgency(trunk, period);
    if (waste == Waste::curtailment) {
      if (is_now) ties_.weigh(j, size * tie_weight::using_free_energy);
    } else if (is_now || assembly.program.lower[j] >= 0) {
      ties_.weigh_magnitude(j, size * activity_weight_[j]);
    }
  }
}

}  // namespace netwatt
