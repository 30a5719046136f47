#include "devices/common.hpp"
#include "devices/output_cost.hpp"

namespace netwatt {
namespace {

class Generator final : public Device {
 public:
  void declare(Parameters& p) override {
    p.series(power_min_, {"power_min", unit::power, "Least output.", rule::signed_limit});
    p.series(power_max_, {"power_max", unit::power, "Greatest output.", rule::signed_limit});
    cost_.declare(p);
    p.number(ramp_up_, {"ramp_up", "{power}/h", "Fastest rise of the output.", rule::limit});
    p.number(ramp_down_, {"ramp_down", "{power}/h", "Fastest fall of the output.", rule::limit});
    p.number(power_init_, {"power_init", unit::power,
                           "Output before the first period; without it the start is free."});
    p.number(change_cost_, {"change_cost", "{money}/{power}", "Cost of each change in output.",
                            rule::not_negative});
    p.number(change_cost_quadratic_,
             {"change_cost_quadratic", "{money} h/{power}²",
              "Cost per hour of the squared rate of change.", rule::not_negative});
  }

  void prepare(Setup& setup) override {
    setup.require_order(power_min_, power_max_);
    cost_.prepare(setup);
  }

  void write(Window& w) const override {
    const Values power_min = w.values(power_min_);
    const Values power_max = w.values(power_max_);
    std::optional<Expression> before;
    if (remembers_output()) {
      before = w.incoming({"output"});
      if (!before && power_init_) before = *power_init_;
    }
    for (int t = w.first(); t < w.end(); ++t) {
      const Variable output = w.variable("output", t, power_min.bound(t), power_max.bound(t));
      w.power(0, t, -output);
      cost_.write(w, t, output, 1);
      if (!remembers_output()) continue;
      if (before) write_change(w, t, (1 / w.hours(t)) * (output - *before));
      before = output;
    }
    if (before) w.outgoing({"output"}, *before, {power_min[w.end() - 1], power_max[w.end() - 1]});
  }

 private:
  bool has_ramps() const { return ramp_up_ < unlimited || ramp_down_ < unlimited; }
  bool remembers_output() const {
    return has_ramps() || change_cost_ > 0 || change_cost_quadratic_ > 0;
  }

  void write_change(Window& w, int t, const Expression& rate) const {
    if (has_ramps()) {
      w.require({"rate of change", "{power}/h", true}, t, {-ramp_down_, "ramp_down"}, rate,
                {ramp_up_, "ramp_up"});
    }
    const double h = w.hours(t);
    if (change_cost_ > 0) w.cost(t, h * change_cost_ * w.magnitude("change", t, rate));
    if (change_cost_quadratic_ > 0) w.quadratic_cost(t, h * change_cost_quadratic_, rate);
  }

  Series power_min_;
  Series power_max_ = unlimited;
  OutputCost cost_;
  double ramp_up_ = unlimited;
  double ramp_down_ = unlimited;
  std::optional<double> power_init_;
  double change_cost_ = 0;
  double change_cost_quadratic_ = 0;
};

}  // namespace

DeviceType generator_type() {
  return DeviceType::of<Generator>("generator", "A plant whose output is decided, at a cost.");
}

}  // namespace netwatt
