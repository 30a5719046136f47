#include "control/postponement.hpp"

#include <algorithm>

namespace netwatt {
namespace {

// Per unit of energy. Their order is what matters: free energy is used by a load, else stored, else
// exported, else curtailed, and never burnt; and a store is emptied before anything is bought.
// Energy that is owed comes before all that, since there may be no room for it later.
namespace tie_weight {
constexpr double meeting_debt = -4;
constexpr double spending = 2;
constexpr double dumping = 1.5;
/// A store's own inflow is worth moving other energy out of its way, into another store.
constexpr double taking_inflow = -1.3;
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

double activity_weight(DeviceRole role) {
  if (role == DeviceRole::link) return tie_weight::passing_on;
  return DeviceTraits{role}.is_scheduled() ? tie_weight::storing : tie_weight::dumping;
}

}  // namespace

void Postponement::weigh(const Assembly& assembly, Objective& waste) {
  for (const WrittenWindow& window : assembly.windows) {
    if (window.spec.previous < 0) weigh_powers(assembly, window, waste);
  }
  weigh_preferences(assembly, waste);
}

// A variable of either sign is a trade at one price both ways, which gains nothing by waiting.
void Postponement::weigh_powers(const Assembly& assembly, const WrittenWindow& trunk,
                                Objective& waste) const {
  const System& system = assembly.system();
  const Program& program = assembly.program;
  for (int device = 0; device < std::ssize(system.devices); ++device) {
    const DeviceTraits& traits = traits_[device];
    if (traits.role == DeviceRole::link) continue;
    const bool only_takes = traits.role == DeviceRole::load || traits.is_flexible_load();
    for_each_power_term(system, trunk, device, [&](int t, Term term) {
      const int j = term.variable;
      if (program.lower[j] < 0) return;
      const bool is_sale = !only_takes && term.coefficient > 0;
      double weight = traits.is_scheduled() ? tie_weight::passing_on : tie_weight::exchanging;
      if (program.cost[j] > 0) weight = tie_weight::spending;
      if (program.cost[j] < 0 && !is_sale) weight = tie_weight::using_free_energy;
      if (traits.role == DeviceRole::deferrable_load) weight = tie_weight::meeting_debt;
      waste[j] = {.linear =
                      weight * trunk.spec.weight * system.time.hours(t) * urgency(trunk.spec, t)};
    });
  }
}

void Postponement::weigh_preferences(const Assembly& assembly, Objective& waste) {
  const System& system = assembly.system();
  role_of_.resize(assembly.program.variables());
  for (const WrittenWindow& window : assembly.windows) {
    for (std::size_t device = 0; device < system.devices.size(); ++device) {
      const OwnerSpan& span = window.owners[device];
      std::fill(role_of_.begin() + span.first_variable, role_of_.begin() + span.end_variable,
                traits_[device].role);
    }
  }
  // A loss is energy dumped, whoever has it.
  for (const RelaxedLoss& loss : assembly.losses) role_of_[loss.loss] = DeviceRole::load;

  const WindowSpec& trunk = assembly.windows.front().spec;
  for (const auto& [j, weight, period, kind] : assembly.preferences) {
    const bool is_now = period < trunk.end;
    const double size = weight * urgency(trunk, period);
    const DeviceRole role = role_of_[j];
    if (kind == Waste::curtailment) {
      const double gain =
          role == DeviceRole::store ? tie_weight::taking_inflow : tie_weight::using_free_energy;
      if (is_now) waste[j] = {.linear = size * gain};
    } else if (is_now || assembly.program.lower[j] >= 0) {
      waste[j] = {.magnitude = size * activity_weight(role)};
    }
  }
}

}  // namespace netwatt
