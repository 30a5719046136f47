#pragma once

#include <vector>

#include "analysis/schedule.hpp"
#include "distributed/parties.hpp"

namespace netwatt {

/// What each agent pays under a negotiated tariff, and what it would pay under the tariff that
/// comes about if all have only their fixed loads and generation.
class Bills {
 public:
  Bills(const Roles& roles, const Negotiation& terms);

  /// Before a plan's rounds: prices its uncontrolled demand. Returns the terms, complete.
  const Negotiation& open(Parties& parties, Iterate& iterate);
  /// Charges for the first periods of that plan.
  void charge(const Schedule& schedule, const Inputs& inputs);
  /// The first rank's has every agent.
  Value describe() const;

 private:
  double bill(double price, double demand, int period) const;

  const Roles& roles_;
  Negotiation terms_;
  std::vector<double> bills_;  // By agent.
  std::vector<double> reference_bills_;
  // Without the base price, by shared net and period.
  std::vector<std::vector<double>> prices_;
  std::vector<std::vector<double>> reference_prices_;
  int periods_done_ = 0;
};

}  // namespace netwatt
