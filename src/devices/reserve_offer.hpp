#pragma once

#include "netwatt/device.hpp"

namespace netwatt {

/// A device's `reserve` section: power that it holds ready to give on top of its schedule. The
/// model's `reserves` count what devices report under the name "reserve".
class ReserveOffer {
 public:
  /// Each kind of device has one time of its own that limits the reserve; `hours` is its default.
  explicit ReserveOffer(double hours) : hours_(hours) {}

  void declare(Parameters& p, const Parameter& time) {
    const auto declare_fields = [&](Parameters& fields) {
      fields.series(most_, {"max", unit::power, "Most reserve held.", rule::limit});
      fields.series(cost_, {"cost", "{money}/({power} h)", "Cost of holding it."});
      fields.duration(hours_, time);
      fields.report(held_, "reserve", unit::power, "Spinning reserve held.");
    };
    is_given_ = p.section({"reserve", unit::none, "Offers spinning reserve."}, declare_fields);
  }

  bool is_given() const { return is_given_; }
  double hours() const { return hours_; }

  /// The reserve in period t, of at most `limit`. The caller keeps room for it.
  Variable write(Window& w, int t, Bound limit) const {
    const Bound most{w.values(most_)[t], "reserve.max"};
    const Variable reserve = w.variable("reserve", t, 0, most.value < limit.value ? most : limit);
    w.cost(t, w.hours(t) * w.values(cost_)[t] * reserve);
    w.avoid(Waste::activity, t, reserve);
    w.report(held_, t, reserve);
    return reserve;
  }

 private:
  bool is_given_ = false;
  Series most_ = unlimited;
  Series cost_;
  double hours_;
  Report held_;
};

}  // namespace netwatt
