#include "devices/storage_nonlinear.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {
namespace {

// As a share of the capacity. It keeps the losses finite in a full or empty store.
constexpr double end_margin = 0.005;

// flow ≤ most × room^exponent, with the room as a share of the capacity.
void write_taper(Window& w, int t, Variable flow, double most, double exponent,
                 const Argument& room) {
  Expression share = room.value;
  if (room.value.is_constant()) {
    share = std::pow(std::max(room.value.constant(), 0.0), exponent);
  } else if (exponent > 1) {
    const auto power = [exponent](double base, double /*unused*/) -> Tangent {
      base = std::max(base, 0.0);
      return {std::pow(base, exponent), exponent * std::pow(base, exponent - 1)};
    };
    share = w.nonlinear("taper", t, power, room, {});
  }
  w.constrain("taper", t, -unlimited, flow - most * share, 0);
}

}  // namespace

void StorageNonlinear::declare(Parameters& p) {
  constexpr Rule exponent{.low = 1, .high = 10};
  p.number(heating_, {"heating", "1/{power}", "Loss per squared power into or out of the cells.",
                      rule::not_negative});
  p.number(near_empty_,
           {"near_empty", unit::energy,
            "Loss per unit drawn from the cells, times the energy stored.", rule::not_negative});
  p.number(near_full_,
           {"near_full", unit::none,
            "Loss per unit charged, times the share of the capacity that is empty.", rule::share});
  p.number(charge_taper_,
           {"charge_taper", unit::none,
            "charge_max shrinks with this power of the share that is empty.", exponent});
  p.number(discharge_taper_,
           {"discharge_taper", unit::none,
            "discharge_max shrinks with this power of the share that is full.", exponent});
}

void StorageNonlinear::prepare(Setup& setup, const Store& store) {
  store_ = store;
  const auto need_finite = [&](const Series& series, const std::string& name) {
    if (setup.range(series).high == unlimited) {
      setup.refuse("nonlinear", "needs a finite " + name, "Add " + name + '.');
    }
  };
  need_finite(store.energy_max, "energy_max");
  need_finite(store.charge_max, "charge_max");
  need_finite(store.discharge_max, "discharge_max");
}

// heating c² + near_full c C / (C − E)
Tangent StorageNonlinear::charging_loss(double charge, double energy, double capacity) const {
  const double room = std::max(capacity - energy, 0.0) + end_margin * capacity;
  const double share = near_full_ * capacity / room;
  return {(heating_ * charge + share) * charge, 2 * heating_ * charge + share,
          share * charge / room};
}

// heating u² + near_empty u / E,  where u is what the discharge draws from the cells.
Tangent StorageNonlinear::discharging_loss(double discharge, double energy, double capacity) const {
  const double drawn = discharge / store_.discharge_efficiency;
  const double stored = std::max(energy, 0.0) + end_margin * capacity;
  const double share = near_empty_ / stored;
  return {(heating_ * drawn + share) * drawn,
          (2 * heating_ * drawn + share) / store_.discharge_efficiency, -share * drawn / stored};
}

Expression StorageNonlinear::write(Window& w, int t, Variable charge, Variable discharge,
                                   const Expression& energy) const {
  const double capacity = w.values(store_.energy_max)[t];
  if (capacity <= 0) return 0;
  const double charge_max = w.values(store_.charge_max)[t];
  const double discharge_max = w.values(store_.discharge_max)[t];
  // The search begins in the middle, where the tangents leave both directions open.
  const Argument level{energy, capacity / 2, capacity};
  const Expression full = (1 / capacity) * energy;
  if (charge_taper_) write_taper(w, t, charge, charge_max, *charge_taper_, {1 - full, 0.5});
  if (discharge_taper_) write_taper(w, t, discharge, discharge_max, *discharge_taper_, {full, 0.5});

  Expression lost;
  if (charge_max > 0 && (heating_ > 0 || near_full_ > 0)) {
    const auto loss = [this, capacity](double c, double e) {
      return charging_loss(c, e, capacity);
    };
    lost += w.nonlinear("charging_loss", t, loss, {charge, 0, charge_max}, level);
    w.constrain("charging_gains", t, 0, store_.charge_efficiency * charge - lost, unlimited);
  }
  if (discharge_max > 0 && (heating_ > 0 || near_empty_ > 0)) {
    const auto loss = [this, capacity](double d, double e) {
      return discharging_loss(d, e, capacity);
    };
    lost += w.nonlinear("discharging_loss", t, loss, {discharge, 0, discharge_max}, level);
  }
  return lost;
}

}  // namespace netwatt
