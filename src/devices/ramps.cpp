#include "devices/ramps.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace netwatt {

void Ramps::declare(Parameters& p) {
  p.number(up_, {"ramp_up", "{power}/h", "Fastest rise of the power.", rule::limit});
  p.number(down_, {"ramp_down", "{power}/h", "Fastest fall of the power.", rule::limit});
  p.number(initial_, {"power_init", unit::power,
                      "Power before the first period; without it the start is free."});
}

void Ramps::prepare(const Setup& setup, const Commitment& commitment, double highest_minimum,
                    double highest) {
  if (!commitment.initially_on()) {
    if (initial_.value_or(0) != 0) {
      setup.refuse("power_init", fmt::format("is {}, but the unit starts off", *initial_),
                   "Add on_init: true to its commitment, or remove power_init.");
    }
    initial_ = 0;
  }
  startup_max_ = commitment.startup_max();
  shutdown_max_ = commitment.shutdown_max();
  highest_minimum_ = highest_minimum;
  highest_ = std::max(highest, initial_.value_or(0));
}

std::optional<Expression> Ramps::before(Window& w) const {
  const std::optional<Expression> carried = w.incoming({"output"});
  if (carried || !initial_) return carried;
  return *initial_;
}

void Ramps::write(Window& w, int t, const Expression& rise) const {
  w.require({"rate of change", "{power}/h", true}, t, {-down_, "ramp_down"},
            (1 / w.hours(t)) * rise, {up_, "ramp_up"});
}

void Ramps::write(Window& w, int t, const Expression& rise, const Commitment::Mode& mode,
                  double least) const {
  const double h = w.hours(t);
  const auto keep = [&](const Expression& change, Bound ramp, double limit, Variable event) {
    const double step = std::min(ramp.value * h, highest_);
    limit = std::min(limit, highest_);
    if (step == highest_ && limit == highest_) return;
    w.require({"change of output beyond its ramp", unit::power, true}, t, -unlimited,
              change - step * (mode.on - mode.start) - limit * event, {0, ramp.name});
  };
  keep(rise, {up_, "ramp_up"}, startup_max_.value_or(std::max(least, up_ * h)), mode.start);
  keep(-rise, {down_, "ramp_down"}, shutdown_max_.value_or(std::max(highest_minimum_, down_ * h)),
       mode.stop);
}

}  // namespace netwatt
