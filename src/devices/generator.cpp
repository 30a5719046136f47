#include <algorithm>

#include "devices/built_in.hpp"
#include "devices/commitment.hpp"
#include "devices/common.hpp"
#include "devices/output_cost.hpp"
#include "devices/reserve_offer.hpp"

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
    is_committed_ = p.section({"commitment", unit::none, "Lets it be off, without output or cost."},
                              [&](Parameters& fields) { commitment_.declare(fields); });
    reserve_.declare(p, {"response", "duration", "Within which the ramps must deliver the reserve.",
                         rule::positive});
  }

  void prepare(Setup& setup) override {
    // A unit with commitment is simply off while a series puts its limits out of order.
    if (!is_committed_ || (power_min_.is_constant() && power_max_.is_constant())) {
      setup.require_order(power_min_, power_max_);
    }
    cost_.prepare(setup);
    reserve_.prepare(setup);
    if (is_committed_) prepare_commitment(setup);
  }

  void write(Window& w) const override {
    std::optional<Expression> before;
    if (remembers_output()) {
      before = w.incoming({"output"});
      if (!before && power_init_) before = *power_init_;
    }
    const std::vector<Mode> modes = is_committed_ ? commitment_.write(w) : std::vector<Mode>();
    for (int t = w.first(); t < w.end(); ++t) {
      const auto from_now = std::span(modes).subspan(is_committed_ ? t - w.first() : 0);
      const Variable output = is_committed_ ? write_committed(w, t, from_now) : write_output(w, t);
      w.power(0, t, -output);
      if (!remembers_output()) continue;
      if (before && is_committed_) write_committed_ramps(w, t, output - *before, from_now.front());
      if (before) write_change(w, t, (1 / w.hours(t)) * (output - *before));
      before = output;
    }
    if (!before) return;
    const double least = is_committed_ ? 0 : w.values(power_min_)[w.end() - 1];
    w.outgoing({"output"}, *before, {least, w.values(power_max_)[w.end() - 1]});
  }

  void summarise(Record& record) const override {
    if (is_committed_) commitment_.summarise(record);
  }

 private:
  using Mode = Commitment::Mode;

  bool has_ramps() const { return ramp_up_ < unlimited || ramp_down_ < unlimited; }
  bool remembers_output() const {
    return has_ramps() || change_cost_ > 0 || change_cost_quadratic_ > 0 ||
           commitment_.shutdown_max().has_value();
  }

  void prepare_commitment(Setup& setup) {
    commitment_.prepare(setup);
    require_finite(setup, "commitment", power_max_, "power_max");
    built_in(setup).clip_forecasts_at_zero(power_min_);
    built_in(setup).clip_forecasts_at_zero(power_max_);
    if (setup.range(power_min_).low < 0 || setup.range(power_max_).low < 0) {
      setup.refuse("commitment", "needs power_min and power_max of at least 0",
                   "Model what it consumes as a load.");
    }
    if (!commitment_.initially_on()) {
      if (power_init_.value_or(0) != 0) {
        setup.refuse("power_init", fmt::format("is {}, but the unit starts off", *power_init_),
                     "Add on_init: true to its commitment, or remove power_init.");
      }
      power_init_ = 0;
    }
    highest_minimum_ = setup.range(power_min_).high;
    highest_output_ = std::max(setup.range(power_max_).high, power_init_.value_or(0));
  }

  // The output plus the reserve upwards, which both need room below the limit. The reserve
  // downwards needs room above the least output, which counts `on` times.
  Expression with_reserve(Window& w, int t, Variable output, std::optional<Variable> on) const {
    if (!reserve_.is_given()) return output;
    HeldReserve held;
    reserve_.write(w, t, {ramp_up_ * reserve_.hours(), "ramp_up"},
                   {ramp_down_ * reserve_.hours(), "ramp_down"}, held);
    if (held.down.is_constant()) return output + held.up;
    const Bound least = w.values(power_min_).bound(t);
    if (on) {
      w.constrain("headroom_down", t, {0, "power_min"}, output - held.down - least.value * *on,
                  unlimited);
    } else {
      w.constrain("headroom_down", t, least, output - held.down, unlimited);
    }
    return output + held.up;
  }

  Variable write_output(Window& w, int t) const {
    const Bound most = w.values(power_max_).bound(t);
    const Variable output = w.variable("output", t, w.values(power_min_).bound(t), most);
    cost_.write(w, t, output, 1);
    if (reserve_.is_given())
      w.constrain("headroom", t, -unlimited, with_reserve(w, t, output, {}), most);
    return output;
  }

  // The most output in a period t that has a start, and in the one before a stop in period t.
  double start_limit(const Window& w, int t) const {
    return commitment_.startup_max().value_or(
        std::max(w.values(power_min_)[t], ramp_up_ * w.hours(t)));
  }
  double stop_limit(const Window& w, int t) const {
    return commitment_.shutdown_max().value_or(std::max(highest_minimum_, ramp_down_ * w.hours(t)));
  }

  // `modes` begin with period t. Starts and stops lower the ceiling as in Morales-España, Latorre
  // and Ramos, "Tight and compact MILP formulation for the thermal unit commitment problem".
  Variable write_committed(Window& w, int t, std::span<const Mode> modes) const {
    const Mode& mode = modes.front();
    const double most = w.values(power_max_)[t];
    const Variable output = w.variable("output", t, 0, unlimited);
    cost_.write(w, t, output, mode.on);
    w.constrain("floor", t, {0, "power_min"}, output - w.values(power_min_)[t] * mode.on,
                unlimited);
    Expression ceiling = most * mode.on - std::max(0.0, most - start_limit(w, t)) * mode.start;
    if (modes.size() > 1 && commitment_.outlasts(w.time(), t) && !reserve_.is_given()) {
      ceiling -= std::max(0.0, most - stop_limit(w, t + 1)) * modes[1].stop;
    }
    w.constrain("ceiling", t, -unlimited, with_reserve(w, t, output, mode.on) - ceiling,
                {0, "power_max"});
    return output;
  }

  // The ramps hold while it runs; a start or a stop has its own limit instead.
  void write_committed_ramps(Window& w, int t, const Expression& rise, const Mode& mode) const {
    const auto keep = [&](const Expression& change, Bound ramp, double limit, Variable event) {
      const double step = std::min(ramp.value * w.hours(t), highest_output_);
      limit = std::min(limit, highest_output_);
      if (step == highest_output_ && limit == highest_output_) return;
      w.require({"change of output beyond its ramp", unit::power, true}, t, -unlimited,
                change - step * (mode.on - mode.start) - limit * event, {0, ramp.name});
    };
    if (ramp_up_ < unlimited) keep(rise, {ramp_up_, "ramp_up"}, start_limit(w, t), mode.start);
    keep(-rise, {ramp_down_, "ramp_down"}, stop_limit(w, t), mode.stop);
  }

  void write_change(Window& w, int t, const Expression& rate) const {
    if (has_ramps() && !is_committed_) {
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
  bool is_committed_ = false;
  Commitment commitment_;
  ReserveOffer reserve_{1.0 / 6};
  double highest_output_ = 0;   // With commitment: over all periods, and before them.
  double highest_minimum_ = 0;  // Likewise, as a window does not see power_min before its start.
};

}  // namespace

DeviceType generator_type() {
  return DeviceType::of<Generator>("generator", DeviceRole::generator,
                                   "A plant whose output is decided, at a cost.");
}

}  // namespace netwatt
