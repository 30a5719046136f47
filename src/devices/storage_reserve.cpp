#include "devices/storage_reserve.hpp"

#include <algorithm>

namespace netwatt {

// A level that was carried over may be a rounding error beyond its limit.
StorageReserveWriter::StorageReserveWriter(const ReserveOffer& offer, Window& window,
                                           double charge_efficiency, double discharge_efficiency,
                                           Margins before)
    : offer_(offer),
      window_(window),
      charge_efficiency_(charge_efficiency),
      discharge_efficiency_(discharge_efficiency),
      before_(std::move(before)) {
  for (Expression* margin : {&before_.energy, &before_.room}) {
    if (margin->is_constant()) *margin = std::max(0.0, margin->constant());
  }
}

void StorageReserveWriter::keep_energy(int t, const Margins& margins, const Expression& energy_up) {
  if (!energy_up.is_constant()) {
    window_.require({"energy behind the reserve", unit::energy}, t, {0, "energy_min"},
                    margins.energy - (1 / discharge_efficiency_) * energy_up, unlimited);
  }
  if (!held_.energy_down.is_constant() && margins.room.constant() < unlimited) {
    window_.require({"room behind the reserve", unit::energy}, t, {0, "energy_max"},
                    margins.room - charge_efficiency_ * held_.energy_down, unlimited);
  }
}

void StorageReserveWriter::add(int t, const Expression& net_charge, Bound charge_max,
                               Bound discharge_max, Margins after) {
  Window& w = window_;
  offer_.write(w, t, unlimited, unlimited, held_);
  if (!held_.up.is_constant()) {
    w.constrain("headroom", t, -unlimited, held_.up - net_charge, discharge_max);
  }
  if (!held_.down.is_constant()) {
    w.constrain("headroom_down", t, -unlimited, held_.down + net_charge, charge_max);
  }
  if (held_.has_new_offers) keep_energy(t, before_, held_.energy_up);
  keep_energy(t, after, held_.energy_up + offer_.hours() * held_.spinning);
  before_ = std::move(after);
}

}  // namespace netwatt
