#pragma once

#include <span>
#include <string>
#include <vector>

#include "distributed/options.hpp"
#include "model/system.hpp"
#include "parallel/communicator.hpp"

namespace netwatt {

/// Indices sorted by their owner, keeping their order.
class Buckets {
 public:
  /// An owner below zero leaves its index out.
  void sort(std::span<const int> owner_of, int owners);
  std::span<const int> operator[](int owner) const {
    return std::span(items_).subspan(starts_[owner], starts_[owner + 1] - starts_[owner]);
  }

 private:
  std::vector<int> starts_;
  std::vector<int> items_;
};

/// Who plans what in a distributed method.
///
/// An agent is a copy of a group, else a group, else a device on its own. The coordinator has the
/// devices that ask for that role, the limits, and the lines outside agents that angles tie
/// together.
class Roles {
 public:
  /// Throws `InputError` if the model does not suit the method.
  Roles(const System& system, DistributedMethod method);

  int agents() const { return static_cast<int>(names.size()); }
  /// The owner that follows the agents.
  int coordinator() const { return agents(); }
  /// Whether this rank plans for an owner. What all ranks know is planned by the first.
  bool plans_for(int owner) const {
    return owner == coordinator() ? ranks.is_first()
                                  : system.counts(system.devices[devices[owner][0]]);
  }

  const System& system;
  const Communicator& ranks;
  std::vector<std::string> names;  ///< Of the agents.
  std::vector<int> owner_of;       ///< By device.
  Buckets devices;                 ///< By owner.
  /// The nets at which owners meet, in the same order on all ranks; -1 for one that this rank
  /// lacks.
  std::vector<int> shared_nets;
  std::vector<int> shared_index;  ///< By net; -1 if it is private.
  /// Whether the coordinator can balance whatever the agents draw.
  bool takes_any_total = false;
  int agents_before = 0;  ///< On lower ranks.
  int agents_in_all = 0;

 private:
  void assign_devices();
  void find_shared_nets();
  void count_agents();
  void refuse_if_unsuited(DistributedMethod method);
};

}  // namespace netwatt
