#include <algorithm>

#include "devices/common.hpp"
#include "devices/tariff/tariff.hpp"

namespace netwatt {
namespace {

class GridTie final : public Device {
 public:
  void declare(Parameters& p) override {
    tariff_.declare_prices(p);
    p.series(buy_max_, {"buy_max", unit::power, "Most that it can buy.", rule::limit});
    p.series(sell_max_, {"sell_max", unit::power, "Most that it can sell.", rule::limit});
    tariff_.declare_charges(p);
  }

  void prepare(Setup& setup) override {
    tariff_.prepare(setup);
    if (!tariff_.charges_for_energy() && !buy_max_.is(0)) {
      setup.warn("has no buy_price, so it supplies power for free");
    }
  }

  void write(Window& w) const override {
    TariffWriter bill(tariff_, w);
    for (int t = w.first(); t < w.end(); ++t) bill.add(t, write_trade(w, t));
    bill.finish(buy_max_.is_constant() ? buy_max_.offset : unlimited);
  }

  void summarise(Record& record) const override {
    if (!tariff_.charges_for_demand()) return;
    const auto power = record.power(0);
    record.metric("peak", std::max(0.0, -*std::min_element(power.begin(), power.end())));
  }

 private:
  Trade write_trade(Window& w, int t) const {
    const Bound sell_max = w.values(sell_max_).bound(t);
    const bool is_signed = tariff_.is_signed(w, t);
    Trade trade{
        .bought = w.variable("bought", t, is_signed ? -sell_max : 0, w.values(buy_max_).bound(t)),
        .is_signed = is_signed && !sell_max_.is(0)};
    if (!sell_max_.is(0) && !tariff_.is_always_signed()) {
      trade.sold = w.variable("sold", t, 0, is_signed ? 0 : sell_max);
    }
    w.power(0, t, trade.sold ? *trade.sold - trade.bought : -trade.bought);
    return trade;
  }

  Series buy_max_ = unlimited;
  Series sell_max_ = unlimited;
  Tariff tariff_;
};

}  // namespace

DeviceType grid_tie_type() {
  return DeviceType::of<GridTie>("grid_tie", DeviceRole::meter,
                                 "A meter that buys and sells at given prices.");
}

}  // namespace netwatt
