#pragma once

#include <span>
#include <vector>

#include "formulation/assembly.hpp"

namespace netwatt {

/// What a controller knows of a device or limit.
struct DeviceTraits {
  struct State {
    StateKey key;
    bool discrete = false;
    double terminal_cost = 0;  ///< See `Window::terminal_cost`.
    double scale = 1;          ///< See `StateRange::scale`.
  };

  /// How it counts in its site's surplus.
  enum class Part {
    planned,   ///< At the power that the plan gives it.
    natural,   ///< At all that it asks for, or has for free.
    supplier,  ///< Not at all: it delivers what is missing, at a price.
  };

  const State* find(const StateValue& value) const;
  bool is_flexible_load() const {
    return role == DeviceRole::flexible_load || role == DeviceRole::deferrable_load;
  }
  /// It follows set-points, while other devices keep the balance.
  bool is_scheduled() const { return role == DeviceRole::store || is_flexible_load(); }
  /// Its past is replayed at the power that it was given. A unit that was started must stay so.
  bool keeps_its_course() const {
    return is_scheduled() ||
           ((role == DeviceRole::generator || role == DeviceRole::link) && !states.empty());
  }

  DeviceRole role = DeviceRole::unstated;  ///< It stays so only for a limit.
  std::vector<State> states;
  Part part = Part::planned;
  bool passes_power_on = false;  ///< A link between two nets of one kind of energy.
  bool takes_decisions = false;  ///< On or off, or others that need a search.
  bool has_plain_energy =
      false;  ///< A store whose state "energy" the controller may put a price on.
};

/// By owner, as in `States`: the role of each device's type, and the states and terminal costs that
/// it declares when it writes `period`. A user's own device need not declare its role or terminal
/// costs, which are then inferred from what it writes.
std::vector<DeviceTraits> find_traits(const System& system, int period);

/// The values that states can have at all in a period, even where goals and limits are missed.
class PossibleStates {
 public:
  PossibleStates(const System& system, int period);
  StateRange of(int owner, StateKey key) const;

 private:
  Inputs inputs_;
  Assembly probe_;
};

/// Calls `visit(period, term)` for each variable in the power of a device's first terminal.
template <class Visit>
void for_each_power_term(const System& system, const WrittenWindow& window, int device,
                         const Visit& visit) {
  const OwnerSpan& span = window.owners[device];
  const int first_slot = window.slot(system.devices[device].first_terminal, window.spec.first);
  for (int i = span.first_term; i < span.end_term; ++i) {
    const SlotTerm& term = window.terms[i];
    const int offset = term.slot - first_slot;
    if (offset < 0 || offset >= window.length()) continue;
    visit(window.spec.first + offset, Term{term.variable, term.coefficient});
  }
}

}  // namespace netwatt
