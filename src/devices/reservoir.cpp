#include <algorithm>
#include <cmath>

#include "devices/built_in.hpp"
#include "devices/common.hpp"

namespace netwatt {
namespace {

class Reservoir final : public Device {
 public:
  void declare(Parameters& p) override {
    p.series(volume_max_, {"volume_max", volume, "Most water held.", rule::limit, Need::optional,
                           Bounding::state_ceiling});
    p.series(volume_min_, {"volume_min", volume, "Least water held.", rule::not_negative,
                           Need::optional, Bounding::state_floor});
    p.number(volume_init_, {"volume_init", volume, "Water at the start.", rule::not_negative});
    p.number(volume_final_min_,
             {"volume_final_min", volume, "Least water at the end.", rule::not_negative});
    p.number(final_value_,
             {"final_value", "{money}/volume", "Worth of the water left at the end."});
    p.series(inflow_, {"inflow", flow, "Water that arrives, apart from reservoirs upstream."});
    p.series(turbine_max_,
             {"turbine_max", flow, "Greatest flow through the turbines.", rule::limit});
    p.number(productivity_, {"productivity", "{energy}/volume", "Energy from a unit of water.",
                             rule::not_negative});
    p.curve(curve_, {"curve", "[volume/h, {power}]",
                     "Concave output at given flows, from the origin. Its last point is the "
                     "default of turbine_max."});
    p.number(spill_cost_, {"spill_cost", "{money}/volume", "Cost of the water spilled."});
    p.text(downstream_, {"downstream", unit::none, "The reservoir that receives its water."});
    p.report(volume_, "volume", volume, "Water held.");
    p.report(spill_, "spill", flow, "Water that bypasses the turbines.");
  }

  void prepare(Setup& setup) override {
    refuse_both(setup, "productivity", "curve");
    setup.require_order(volume_min_, volume_max_);
    setup.require_order(named_constant(volume_final_min_, "volume_final_min"),
                        named_constant(setup.range(volume_max_).high, "volume_max"));
    if (!downstream_.empty()) built_in(setup).send_to("downstream", downstream_);
    if (!curve_.empty()) prepare_curve(setup);
  }

  // V' = V + h (inflow + what is released upstream − turbined − spilled)
  void write(Window& w) const override {
    const Requirement water{"volume", volume};
    Expression before = w.incoming({"volume"}, volume_init_);
    for (int t = w.first(); t < w.end(); ++t) {
      const double h = w.hours(t);
      const Variable turbined = w.variable("turbined", t, 0, w.values(turbine_max_).bound(t));
      const Variable spilled = w.variable("spilled", t, 0, unlimited);
      const Variable held = w.variable("volume", t, 0, w.values(volume_max_).bound(t));
      const double inflow = w.values(inflow_)[t];
      const Expression arriving = built_in(w).received(t) + inflow +
                                  built_in(w).unmet({"outflow", flow}, t, {-inflow, "inflow"});
      w.equate("water_balance", t, held, before + h * (arriving - turbined - spilled));
      w.require(water, t, w.values(volume_min_).bound(t), held, unlimited);
      if (!downstream_.empty()) built_in(w).send(t, turbined + spilled);
      w.power(0, t, -write_output(w, t, turbined));
      w.cost(t, h * spill_cost_ * spilled, "spill");
      w.avoid(Waste::activity, t, spilled);
      w.report(volume_, t, held);
      w.report(spill_, t, spilled);
      before = held;
    }
    const int last = w.end() - 1;
    w.outgoing(
        {"volume"}, before,
        {w.values(volume_min_).bound(last).least(), w.values(volume_max_).bound(last).most()});
    w.terminal_cost({"volume"}, -final_value_);
    if (w.ends_plan() && volume_final_min_ > 0) {
      w.require(water, last, {volume_final_min_, "volume_final_min"}, before, unlimited);
    }
  }

  void summarise(Record& record) const override {
    record.limits(volume_, volume_min_, volume_max_);
  }

 private:
  static constexpr const char* volume = "volume";
  static constexpr const char* flow = "volume/h";

  void prepare_curve(const Setup& setup) {
    if (curve_[0].x > 0) curve_.insert(curve_.begin(), {0, 0});
    if (curve_[0].x != 0 || curve_[0].y != 0) {
      setup.refuse("curve", fmt::format("starts at [{}, {}]", curve_[0].x, curve_[0].y),
                   "Start it at [0, 0]: no water gives no power.");
    }
    for (std::size_t k = 2; k < curve_.size(); ++k) {
      const double before = slope(curve_[k - 2], curve_[k - 1]);
      const double after = slope(curve_[k - 1], curve_[k]);
      if (after > before + 1e-9 * std::abs(before)) {
        setup.refuse("curve",
                     fmt::format("is not concave: its slope rises from {:.6g} to {:.6g} at flow {}",
                                 before, after, curve_[k - 1].x),
                     "Make each slope, from [0, 0] on, at most the one before it.");
      }
    }
    if (!setup.given("turbine_max")) turbine_max_ = named_constant(curve_.back().x, "curve");
  }

  Expression write_output(Window& w, int t, Variable turbined) const {
    if (curve_.empty()) return productivity_ * turbined;
    const Variable output = w.variable("output", t, 0, unlimited);
    for (std::size_t k = 1; k < curve_.size(); ++k) {
      const double rise = slope(curve_[k - 1], curve_[k]);
      w.constrain("curve", t, -unlimited, output - rise * turbined,
                  curve_[k].y - rise * curve_[k].x);
    }
    w.avoid(Waste::activity, t, turbined);
    return output;
  }

  Series volume_max_ = unlimited;
  Series volume_min_;
  double volume_init_ = 0;
  double volume_final_min_ = 0;
  double final_value_ = 0;
  Series inflow_;
  Series turbine_max_ = unlimited;
  double productivity_ = 1;
  std::vector<Point> curve_;
  double spill_cost_ = 0;
  std::string downstream_;
  Report volume_;
  Report spill_;
};

}  // namespace

DeviceType reservoir_type() {
  return DeviceType::of<Reservoir>(
      "reservoir", DeviceRole::generator,
      "A hydro plant, alone or in a cascade. Water is in a unit of your choice.");
}

}  // namespace netwatt
