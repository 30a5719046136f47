#include <algorithm>

#include "devices/common.hpp"

namespace netwatt {
namespace {

// The energy delivered in the open span is a running total with one link in every period, inside
// a span or not, so that loads with different hours share one pattern.
class DeferrableLoad final : public Device {
 public:
  void declare(Parameters& p) override {
    p.number(energy_, {"energy", unit::energy, "Energy to take in each window.", rule::not_negative,
                       Need::required});
    p.series(power_max_, {"power_max", unit::power, "Greatest demand.", rule::limit});
    p.value(start_, {"start", "instant", "When the window opens; by default the model's start."});
    p.value(end_, {"end", "instant", "When the window closes; by default the model's end."});
    p.number(energy_done_,
             {"energy_done", unit::energy, "What a window that is open at the start already got.",
              rule::not_negative});
  }

  void prepare(Setup& setup) override {
    setup.require_order(named_constant(energy_done_, "energy_done"),
                        named_constant(energy_, "energy"));
    spans_ = setup.spans(start_, end_);
    setup.read_across_periods(power_max_);
    if (energy_done_ > 0 && (spans_.empty() || spans_[0].start > setup.time().start(0))) {
      setup.refuse("energy_done", "is given, but no window is open at the start",
                   "Remove it, or correct start and end.");
    }
  }

  void write(Window& w) const override {
    const Timeline& time = w.time();
    auto span = std::partition_point(spans_.begin(), spans_.end(), [&](const TimeSpan& each) {
      return each.end <= time.start(w.first());
    });
    Expression delivered = w.incoming({"delivered"}, energy_done_);
    for (int t = w.first(); t < w.end(); ++t) {
      Expression demand;
      if (span == spans_.end() || span->start >= time.end(t)) demand = write_idle(w, t, delivered);
      for (; span != spans_.end() && span->start < time.end(t); ++span) {
        demand += write_delivery(w, t, *span, delivered);
        if (span->end > time.end(t)) break;
      }
      w.power(0, t, demand);
    }
    w.outgoing({"delivered"}, delivered, {0, energy_});
  }

 private:
  // Adds a period's demand to the running total, of which `kept` carries over.
  static Variable add_link(Window& w, int t, Bound most, double kept, Expression& delivered) {
    const Variable demand = w.variable("demand", t, 0, most);
    const Variable total = w.variable("delivered", t, 0, unlimited);
    w.equate("delivery", t, total, kept * delivered + w.hours(t) * demand);
    delivered = total;
    return demand;
  }

  static Variable write_idle(Window& w, int t, Expression& delivered) {
    return add_link(w, t, 0, 0, delivered);
  }

  Variable write_delivery(Window& w, int t, const TimeSpan& span, Expression& delivered) const {
    const Timeline& time = w.time();
    const bool opens = span.start > time.start(t) || (span.start == time.start(t) && t > 0);
    const double open_share = hours_within(span, time.start(t), time.end(t)) / w.hours(t);
    const Variable demand = add_link(w, t, {open_share * w.values(power_max_)[t], "power_max"},
                                     opens ? 0 : 1, delivered);
    double owed = 0;
    if (span.end <= time.end(t)) {
      owed = energy_;
    } else if (t + 1 == w.plan_end()) {
      owed = std::max(0.0, energy_ - deliverable_from(w, t + 1, span));
    }
    const bool was_open = span.start <= time.start(w.plan_first());
    const double most = std::max(energy_, was_open ? w.at_plan_start({"delivered"}, 0) : 0);
    w.require({"energy delivered", unit::energy}, t, {owed, "energy"}, delivered, {most, "energy"});
    return demand;
  }

  // Beyond the last period, its `power_max` is taken to hold.
  double deliverable_from(const Window& w, int first, const TimeSpan& span) const {
    const Timeline& time = w.time();
    const Values power_max = w.values(power_max_);
    double energy = 0;
    for (int t = first; t < time.size() && time.start(t) < span.end; ++t) {
      energy += power_max[t] * hours_within(span, time.start(t), time.end(t));
    }
    const double hours_beyond = hours_within(span, time.start(time.size()), span.end);
    return hours_beyond > 0 ? energy + power_max[time.size() - 1] * hours_beyond : energy;
  }

  static double hours_within(const TimeSpan& span, Seconds from, Seconds to) {
    return static_cast<double>(std::min(span.end, to) - std::max(span.start, from)) / 3600;
  }

  double energy_ = 0;
  Series power_max_ = unlimited;
  Value start_;
  Value end_;
  double energy_done_ = 0;
  std::vector<TimeSpan> spans_;
};

}  // namespace

DeviceType deferrable_load_type() {
  return DeviceType::of<DeferrableLoad>(
      "deferrable_load", DeviceRole::deferrable_load,
      "A given amount of energy, to be taken at any time within a window.");
}

}  // namespace netwatt
