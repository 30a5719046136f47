// Power that a device holds ready on top of its schedule: spinning reserve for the model's
// requirements, and a share of each product that the model sells. Each takes capacity of its own.

#pragma once

#include <vector>

#include "devices/reserve_product.hpp"
#include "netwatt/device.hpp"

namespace netwatt {

/// What a device holds in one period. The device keeps room for it.
struct HeldReserve {
  Expression up;  ///< With the spinning reserve.
  Expression down;
  Expression spinning;
  Expression energy_up;  ///< Of the products, each for its duration.
  Expression energy_down;
  bool has_new_offers = true;  ///< False if the products' variables are those of the period before.
  std::vector<Variable> offers;  ///< By product.
};

/// Writes and reports a variable for each product in period t. `held` is fresh, or that of the
/// period before, whose variables then last to the ends of their blocks where they can.
void hold_products(Window& window, int t, const ReserveDuties& duties, HeldReserve& held);

/// A device's `reserve` section. The model's requirements count what devices report under the name
/// "reserve".
class ReserveOffer {
 public:
  /// Each kind of device has one time of its own that limits the reserve; `hours` is its default.
  explicit ReserveOffer(double hours) : hours_(hours) {}

  /// `own_fields` states what only one kind of device has in the section.
  void declare(Parameters& parameters, const Parameter& time,
               const Parameters::Fields& own_fields = {});
  void prepare(Setup& setup);

  bool is_given() const { return is_given_; }
  double hours() const { return hours_; }
  bool states_hours() const { return states_hours_; }

  /// The reserve in period t, with its cost and revenue. For `held`, see `hold_products`.
  void write(Window& window, int t, Bound most_up, Bound most_down, HeldReserve& held) const;

 private:
  bool is_given_ = false;
  Series most_ = unlimited;
  Series cost_;
  double hours_;
  bool states_hours_ = false;
  Report held_;
  ReserveDuties duties_;
};

}  // namespace netwatt
