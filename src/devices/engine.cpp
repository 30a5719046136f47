#include <algorithm>

#include "devices/common.hpp"

namespace netwatt {
namespace {

// Its fuel use is linear between the points of the map, and of any shape. The map is cut where it
// bends downwards into stretches that are convex, and the engine runs in one of them or not at all.
class Engine final : public Device {
 public:
  void declare(Parameters& p) override {
    p.curve(efficiency_, {"efficiency", "[{power}, share]",
                          "Share of the fuel's energy that comes out, at given outputs. The engine "
                          "is off, or runs between the first and the last of them.",
                          rule::any, Need::required});
    p.series(fuel_price_, {"fuel_price", unit::price, "Cost of the fuel's energy.", rule::positive,
                           Need::required});
    p.report(fuel_, "fuel", unit::power, "Rate at which it burns fuel.");
    p.report(on_, "on", unit::none, "1 while it runs, else 0.");
  }

  void prepare(Setup& setup) override {
    std::vector<Point> burn;
    for (const auto [output, efficiency] : efficiency_) {
      if (!(output > 0 && efficiency > 0 && efficiency <= 1)) {
        setup.refuse("efficiency", fmt::format("has the point [{}, {}]", output, efficiency),
                     "Give outputs above 0, and shares above 0 and at most 1.");
      }
      burn.push_back({output, output / efficiency});
    }
    for (std::size_t k = 1; k < burn.size(); ++k) {
      if (k == 1 || slope(burn[k - 1], burn[k]) < slope(burn[k - 2], burn[k - 1])) {
        stretches_.push_back({burn[k - 1]});
      }
      stretches_.back().push_back(burn[k]);
    }
  }

  void write(Window& w) const override {
    for (int t = w.first(); t < w.end(); ++t) {
      Expression on;
      Expression output;
      Expression fuel;
      for (const std::vector<Point>& stretch : stretches_) {
        const Variable chosen = w.binary("in_stretch", t);
        on += chosen;
        output.add(stretch[0].x, chosen);
        fuel.add(stretch[0].y, chosen);
        for (std::size_t k = 1; k < stretch.size(); ++k) {
          const double width = stretch[k].x - stretch[k - 1].x;
          const Variable part = w.variable("output", t, 0, width);
          w.constrain("within_stretch", t, -unlimited, part - width * chosen, 0);
          output += part;
          fuel.add(slope(stretch[k - 1], stretch[k]), part);
        }
      }
      w.constrain("one_stretch", t, -unlimited, on, 1);
      w.power(0, t, -output);
      w.cost(t, w.hours(t) * w.values(fuel_price_)[t] * fuel, "fuel");
      w.report(fuel_, t, fuel);
      w.report(on_, t, on);
    }
  }

  void summarise(Record& record) const override {
    record.metric("fuel", energy_of(record.reported(fuel_), record.time()));
  }

 private:
  std::vector<Point> efficiency_;
  Series fuel_price_;
  Report fuel_;
  Report on_;
  std::vector<std::vector<Point>> stretches_;  // Of [output, fuel].
};

}  // namespace

DeviceType engine_type() {
  return DeviceType::of<Engine>("engine", DeviceRole::generator,
                                "A fuel engine with an efficiency map of any shape.");
}

}  // namespace netwatt
