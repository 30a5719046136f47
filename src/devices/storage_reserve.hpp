// The room that a store keeps for its reserve. When it is called upwards, it stops charging and
// discharges; downwards, the other way round. With n its net charge and E its level,
//
//     up − n ≤ discharge_max,     Σ duration × up / discharge_efficiency ≤ E − energy_min,
//     down + n ≤ charge_max,      Σ duration × down × charge_efficiency ≤ energy_max − E.
//
// Products keep the energy at both ends of each period, and spinning reserve at its end.

#pragma once

#include "devices/reserve_offer.hpp"

namespace netwatt {

class StorageReserveWriter {
 public:
  /// How far the level is from its limits. A side without a limit is an infinite constant.
  struct Margins {
    Expression energy;
    Expression room;
  };

  /// `before` holds at the window's start.
  StorageReserveWriter(const ReserveOffer& offer, Window& window, double charge_efficiency,
                       double discharge_efficiency, Margins before);
  /// Call it for each of the window's periods in turn.
  void add(int t, const Expression& net_charge, Bound charge_max, Bound discharge_max,
           Margins after);
  /// In the period that was added last.
  const HeldReserve& held() const { return held_; }

 private:
  void keep_energy(int t, const Margins& margins, const Expression& energy_up);

  const ReserveOffer& offer_;
  Window& window_;
  double charge_efficiency_;
  double discharge_efficiency_;
  Margins before_;
  HeldReserve held_;
};

}  // namespace netwatt
