#include "netwatt/device.hpp"

namespace netwatt {
namespace {

class FixedGenerator final : public Device {
 public:
  void declare(Parameters& p) override {
    p.series(power_, {"power", unit::power, "Output.", rule::any, Need::required});
  }

  void write(Window& w) const override {
    const Values power = w.values(power_);
    for (int t = w.first(); t < w.end(); ++t) w.power(0, t, -w.amount(power.bound(t)));
  }

  double passive_power(const Inputs& inputs, int t) const override { return -inputs(power_)[t]; }

 private:
  Series power_;
};

}  // namespace

DeviceType fixed_generator_type() {
  return DeviceType::of<FixedGenerator>("fixed_generator", DeviceRole::generator,
                                        "Generation that cannot be curtailed.");
}

}  // namespace netwatt
