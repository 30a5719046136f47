#pragma once

#include <span>
#include <vector>

#include "formulation/assembly.hpp"

namespace netwatt {

/// What control needs to know of a device or limit, read off the mathematics that it writes.
struct DeviceTraits {
  struct State {
    StateKey key;
    bool discrete = false;
    double final_cost = 0;  ///< Per unit, undiscounted, if a plan ends with it.
    double scale = 1;       ///< See `StateRange::scale`.
  };

  /// A store or a flexible load. It follows set-points, while other devices keep the balance.
  bool is_scheduled = false;
  bool has_activity = false;  ///< See `Waste::activity`.
  std::vector<State> states;
};

/// By owner, as in `States`. They are found from how the devices write `period`.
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
