#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "control/closed_loop.hpp"
#include "control/present.hpp"

namespace netwatt {

/// Translates between a controller's memory and its document, in which states go by name and
/// periods by time. A document holds the memory at the start and at the end of the period that was
/// decided last, so that this can be decided again.
class StoredState {
 public:
  static constexpr int format = 1;

  /// The last decision, as a later one within the same period needs it.
  struct UnderWay {
    Seconds elapsed = 0;  ///< From the period's start to the moment from which it holds.
    States states;        ///< At that moment.
    Schedule set_points;
  };

  /// Refuses what is no state document. Needs no loaded problem.
  static void check(const Value& document);
  explicit StoredState(const ControlProblem& problem);

  /// The latest memory in the document that is not later than period `now`.
  LoopState read(const Value& document, int now, std::vector<std::string>& warnings) const;
  /// Whether period `now` is the one that was decided last.
  bool is_repeat(const Value& document, int now) const {
    return read_period(document["after"], "at") > now;
  }
  /// False, with `last` untouched, unless the document has one for the present period.
  bool read_under_way(const Value& document, Present present, UnderWay& last) const;
  Value write(const LoopState& before, const UnderWay& last, const LoopState& after) const;
  /// By name, such as "battery.energy".
  Value values_of(const States& states) const;
  void override_with(const std::map<std::string, double>& measured, int now, States& states) const;
  /// A period's start, or its index if the model has no dates.
  Value label(int period) const;
  int read_period(const Value& map, std::string_view key) const;
  /// The reverse of `values_of`, without the states that the model does not have.
  States known_states(const Value& values) const;
  Value write_set_points(const SetPoints& set_points) const;
  /// Empty if they do not fit the model or its periods.
  std::optional<SetPoints> read_set_points(const Value& plan) const;

 private:
  struct Slot {
    int owner;
    DeviceTraits::State state;
  };

  bool has_owner_of(std::string_view state) const;
  std::string name_of(int owner, std::string_view state, int index) const;
  void read_states(const Value& values, States& states, std::vector<std::string>& warnings) const;
  Value write_memory(const LoopState& memory) const;
  void set(const Slot& slot, double value, States& states, bool at_edge = true) const;

  const ControlProblem& problem_;
  std::map<std::string, Slot> slots_;
  std::vector<int> planned_terminals_;  // Those whose set-points are stored.
};

}  // namespace netwatt
