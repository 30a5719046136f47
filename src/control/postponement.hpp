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
  // The variables in the powers to be carried out on which the optimal plans may differ.
  struct OpenPowers {
    bool none() const { return scheduled + others == 0; }

    int scheduled = 0;
    int others = 0;
  };

  OpenPowers count_open_powers(const Assembly& assembly) const;
  void weigh_powers(const Assembly& assembly, const WrittenWindow& trunk);
  void weigh_preferences(const Assembly& assembly);

  std::span<const DeviceTraits> traits_;
  OptimalFace face_;
  TieProgram ties_;
  std::vector<float> activity_weight_;  // By variable.
};

}  // namespace netwatt
