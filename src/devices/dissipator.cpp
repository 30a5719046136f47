#include "devices/common.hpp"

namespace netwatt {
namespace {

class Dissipator final : public Device {
 public:
  void declare(Parameters& p) override {
    p.series(power_max_, {"power_max", unit::power, "Most that it can absorb.", rule::limit});
  }

  void write(Window& w) const override {
    for (int t = w.first(); t < w.end(); ++t) {
      const Variable absorbed = w.variable("absorbed", t, 0, w.values(power_max_).bound(t));
      w.power(0, t, absorbed);
      w.avoid(Waste::activity, t, absorbed);
    }
  }

  double energy_lost(const Record& record) const override {
    return energy_of(record.power(0), record.time());
  }

 private:
  Series power_max_ = unlimited;
};

}  // namespace

DeviceType dissipator_type() {
  return DeviceType::of<Dissipator>("dissipator", DeviceRole::load,
                                    "A dump load that absorbs surplus power.");
}

}  // namespace netwatt
