#include "devices/common.hpp"

namespace netwatt {
namespace {

class Converter final : public Device {
 public:
  void declare(Parameters& p) override {
    p.series(power_max_, {"power_max", unit::power, "Most power taken in at `from`.", rule::limit});
    p.series(efficiency_,
             {"efficiency", unit::none, "Share that comes out at `to`.", rule::efficiency});
    p.series(cop_, {"cop", unit::none, "For a heat pump: heat given at `to` per unit taken in.",
                    rule::positive});
    p.series(cost_linear_, {"cost_linear", unit::price, "Cost of the energy taken in at `from`."});
    p.series(reverse_max_,
             {"reverse_max", unit::power, "Most power taken in at `to`.", rule::limit});
    p.series(reverse_efficiency_, {"reverse_efficiency", unit::none,
                                   "Share that comes out at `from`.", rule::efficiency});
  }

  void prepare(Setup& setup) override {
    refuse_both(setup, "cop", "efficiency");
    refuse_both(setup, "cop", "reverse_max");
    refuse_without(setup, "reverse_efficiency", "reverse_max");
    if (!reverse_max_.is(0) && !efficiency_.is(1) && !setup.given("reverse_efficiency")) {
      setup.warn("has no reverse_efficiency, so it runs backward without loss");
    }
  }

  void write(Window& w) const override {
    for (int t = w.first(); t < w.end(); ++t) {
      const Variable forward = w.variable("forward", t, 0, w.values(power_max_).bound(t));
      w.cost(t, w.hours(t) * w.values(cost_linear_)[t] * forward);
      w.avoid(Waste::activity, t, forward);
      Expression backward;
      if (!reverse_max_.is(0)) {
        const Variable reverse = w.variable("backward", t, 0, w.values(reverse_max_).bound(t));
        w.exclude(t, forward, reverse);
        w.avoid(Waste::activity, t, reverse);
        backward = reverse;
      }
      w.power(0, t, forward - w.values(reverse_efficiency_)[t] * backward);
      w.power(1, t, backward - w.values(efficiency_)[t] * w.values(cop_)[t] * forward);
    }
  }

  double energy_lost(const Record& record) const override {
    return cop_.is(1) ? energy_lost_between_terminals(record) : 0;
  }

  void summarise(Record& record) const override { record.power_limits(-reverse_max_, power_max_); }

 private:
  Series power_max_ = unlimited;
  Series efficiency_ = 1;
  Series cop_ = 1;
  Series cost_linear_;
  Series reverse_max_;
  Series reverse_efficiency_ = 1;
};

}  // namespace

DeviceType converter_type() {
  return DeviceType::of<Converter>("converter", DeviceRole::link,
                                   "An inverter, a heat pump or a link with a fixed efficiency.",
                                   {"from", "to"});
}

}  // namespace netwatt
