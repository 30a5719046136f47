// A device of your own: an electrolyser that fills a tank, from which hydrogen is drawn steadily.

#include <iostream>

#include "netwatt/device.hpp"
#include "netwatt/solve.hpp"

namespace {

using namespace netwatt;

class Electrolyser final : public Device {
 public:
  void declare(Parameters& p) override {
    p.series(power_max_, {"power_max", unit::power, "Greatest power.", rule::limit});
    p.number(yield_, {"yield", "kg/{energy}", "Hydrogen made.", rule::positive, Need::required});
    p.capacity(tank_, {"tank", "kg", "Most hydrogen held.", rule::limit});
    p.series(offtake_, {"offtake", "kg/h", "Hydrogen drawn.", rule::not_negative});
    p.report(level_, "level", "kg", "Hydrogen held.");
  }

  // Since `power_max` and `tank` are used only as bounds, a model may make them sizes.
  // With its level in `incoming` and `outgoing`, it also works in scenarios, control and policies.
  void write(Window& w) const override {
    Expression before = w.incoming({"level"}, 0);
    for (int t = w.first(); t < w.end(); ++t) {
      const Variable power = w.variable("power", t, 0, w.values(power_max_).bound(t));
      const Variable level = w.variable("level", t, -unlimited, tank_);
      w.equate("filling", t, level, before + w.hours(t) * (yield_ * power - w.values(offtake_)[t]));
      w.require({"hydrogen held", "kg"}, t, {0, "an empty tank"}, level, unlimited);
      w.power(0, t, power);
      w.report(level_, t, level);
      before = level;
    }
    w.outgoing({"level"}, before, {0, tank_.most()});
  }

 private:
  Series power_max_ = unlimited;
  double yield_ = 0;
  Bound tank_ = unlimited;
  Series offtake_;
  Report level_;
};

}  // namespace

int main() {
  Model model;
  model.define(DeviceType::of<Electrolyser>("electrolyser", "Makes hydrogen from power."));
  model.add("plant", "electrolyser",
            {{"net", "site"}, {"power_max", 200}, {"yield", 0.02}, {"tank", 2}, {"offtake", 1}});
  model.add("grid", "grid_tie", {{"net", "site"}, {"buy_price", {0.1, 0.3, 0.4, 0.2}}});

  // The cheap first hour makes 3 kg, of which the tank takes 2; the last hour makes its own.
  const Result result = solve(model);
  std::cout << to_string(result.status) << ", cost " << result.cost << ", power";
  for (const double power : result.power["plant"]) std::cout << ' ' << power;
  std::cout << '\n';
  return result.usable() ? 0 : 1;
}
