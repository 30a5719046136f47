#pragma once

#include <span>

#include "control/device_traits.hpp"
#include "planning/ties.hpp"

namespace netwatt {

/// Among plans of equal cost, takes the one that spends and curtails least in the periods that are
/// carried out. What is put off may turn out to be unnecessary; what is done cannot be undone.
///
/// This is a small cost on both in the limit where it vanishes: a second solve over the optimal
/// plans, made only if they differ in those periods. Costs and prices stay exact.
class Postponement final : public TrunkPreferences {
 public:
  explicit Postponement(std::span<const DeviceTraits> traits) : traits_(traits) {}

  void weigh(const Assembly& assembly, Objective& waste) override;

 private:
  void weigh_powers(const Assembly& assembly, const WrittenWindow& trunk, Objective& waste) const;
  void weigh_preferences(const Assembly& assembly, Objective& waste);

  std::span<const DeviceTraits> traits_;
  std::vector<DeviceRole> role_of_;  // By variable.
};

}  // namespace netwatt
