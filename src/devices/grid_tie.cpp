#include <algorithm>
#include <tuple>

#include "devices/built_in.hpp"
#include "devices/common.hpp"

namespace netwatt {
namespace {

class GridTie final : public Device {
 public:
  void declare(Parameters& p) override {
    p.series(buy_price_, {"buy_price", unit::price, "Price of the energy bought."});
    p.series(sell_price_, {"sell_price", unit::price, "Price of the energy sold."});
    p.series(buy_max_, {"buy_max", unit::power, "Most that it can buy.", rule::limit});
    p.series(sell_max_, {"sell_max", unit::power, "Most that it can sell.", rule::limit});
    p.number(demand_charge_,
             {"demand_charge", "{money}/{power}",
              "Charge on the highest purchase of each billing period.", rule::not_negative});
    p.number(peak_init_,
             {"peak_init", unit::power, "Peak already paid for in the first billing period.",
              rule::not_negative});
    declare_span(p, billing_,
                 {"billing", unit::none, "The billing period; the calendar is local."});
  }

  void prepare(Setup& setup) override {
    refuse_without(setup, "peak_init", "demand_charge");
    refuse_without(setup, "billing", "demand_charge");
    if (!setup.given("buy_price") && !buy_max_.is(0)) {
      setup.warn("has no buy_price, so it supplies power for free");
    }
    if (demand_charge_ > 0) bills_ = built_in(setup).spans_of("billing", billing_);
  }

  void write(Window& w) const override {
    Expression peak_before = demand_charge_ > 0 ? w.incoming({"peak"}, peak_init_) : 0;
    Variable peak;
    for (int t = w.first(); t < w.end(); ++t) {
      const Variable bought = write_trade(w, t);
      if (demand_charge_ == 0) continue;
      const int billed_from = bills_.first(bills_.holding(t));
      if (t == billed_from && t > 0 && !built_in(w).is_under_way(t)) peak_before = 0;
      if (t == billed_from || t == w.first()) {
        peak = w.maximum("peak", t, peak_before);
        w.cost(billed_from, demand_charge_ * (peak - peak_before));
      }
      if (!built_in(w).is_brief_past(t)) w.cover(peak, t, bought);
    }
    if (demand_charge_ > 0) {
      w.outgoing({"peak"}, peak,
                 {0, buy_max_.is_constant() ? std::max(peak_init_, buy_max_.offset) : unlimited});
    }
  }

  void summarise(Record& record) const override {
    if (demand_charge_ == 0) return;
    const auto power = record.power(0);
    record.metric("peak", std::max(0.0, -*std::min_element(power.begin(), power.end())));
  }

 private:
  // Returns the power bought. At one price for both ways, it is negative while selling: two
  // variables could then grow together without end.
  Variable write_trade(Window& w, int t) const {
    const double h = w.hours(t);
    const double buy_price = w.values(buy_price_)[t];
    const double sell_price = w.values(sell_price_)[t];
    const Bound sell_max = w.values(sell_max_).bound(t);
    const bool one_price = buy_price == sell_price;
    const Variable bought =
        w.variable("bought", t, one_price ? -sell_max : 0, w.values(buy_max_).bound(t));
    w.cost(t, h * buy_price * bought);
    if (sell_max_.is(0) || always_one_price()) {
      w.power(0, t, -bought);
      return bought;
    }
    const Variable sold = w.variable("sold", t, 0, one_price ? 0 : sell_max);
    w.cost(t, -h * sell_price * sold);
    if (sell_price > buy_price) w.exclude(t, bought, sold);
    w.power(0, t, sold - bought);
    return bought;
  }

  bool always_one_price() const {
    const auto form = [](const Series& s) {
      return std::tie(s.column, s.offset, s.scale, s.floor, s.ceiling);
    };
    return form(buy_price_) == form(sell_price_);
  }

  Series buy_price_;
  Series sell_price_;
  Series buy_max_ = unlimited;
  Series sell_max_ = unlimited;
  double demand_charge_ = 0;
  double peak_init_ = 0;
  SpanKind billing_ = SpanKind::horizon;
  Spans bills_;
};

}  // namespace

DeviceType grid_tie_type() {
  return DeviceType::of<GridTie>("grid_tie", DeviceRole::meter,
                                 "A meter that buys and sells at given prices.");
}

}  // namespace netwatt
