#pragma once

#include <span>

#include "algorithms/tie_program.hpp"
#include "algorithms/ties.hpp"
#include "control/device_traits.hpp"

namespace netwatt {

/// Among plans of equal cost, takes the one that spends and curtails least in the periods that are
/// carried out. What is put off may turn out to be unnecessary; what is done cannot be undone.
///
/// This is a small cost on both in the limit where it vanishes: a second solve over the optimal
/// plans, made only if they differ in those periods. Costs and prices stay exact.
class Postponement final : public TieRule {
 public:
  explicit Postponement(std::span<const DeviceTraits> traits) : traits_(traits) {}

  void settle(const Assembly& assembly, const InteriorPointSettings& settings,
              Solution& solution) override;

 private:
  // Counts the variables on which the optimal plans may differ in what is carried out.
  struct Open {
    bool none() const { return scheduled + others + unseen == 0; }

    int scheduled = 0;  // In the powers of stores and flexible loads.
    int others = 0;     // In other powers.
    int unseen = 0;     // In no power, such as a spill.
  };

  Open count_open(const Assembly& assembly);
  void weigh_powers(const Assembly& assembly, const WrittenWindow& trunk);
  void weigh_preferences(const Assembly& assembly);

  std::span<const DeviceTraits> traits_;
  OptimalFace face_;
  TieProgram ties_;
  // By variable.
  std::vector<char> is_power_;
  std::vector<DeviceRole> role_of_;
};

}  // namespace netwatt
