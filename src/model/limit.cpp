#include "model/limit.hpp"

#include <algorithm>

namespace netwatt {

void Limit::declare_reserve(Parameters& p) {
  product = std::make_shared<ReserveProduct>();
  p.series(low, {"min", unit::power, "The reserve needed; with a price, the least that is sold.",
                 rule::not_negative, Need::optional, Bounding::floor});
  p.value(providers,
          {"devices", unit::none, "Whose reserve counts; by default all that is offered."});
  p.series(product->price, {"price", "{money}/({power} h)", "Makes it a product to sell."});
  p.choice(product->direction,
           {"direction", unit::none, "Which way the product is held; both is the same each way."},
           {"up", "down", "both"});
  product->auctions.declare(p);
  p.duration(product->hours,
             {"duration", "duration", "For how long a store must be able to deliver the product."});
  p.series(high, {"max", unit::power, "The most that is sold.", rule::limit, Need::optional,
                  Bounding::ceiling});
  p.text(product->through,
         {"through", unit::none, "A grid_tie that must have the headroom to carry the product."});
}

void Limit::declare(Parameters& p) {
  p.value(produced, {"produced", unit::none, "The weight on the energy that each device gives."});
  p.value(consumed, {"consumed", unit::none, "The weight on the energy that each device takes."});
  states_gross = p.flag(is_gross, {"gross", unit::none,
                                   "Whether what a device takes is kept from offsetting what it "
                                   "gives, and the other way round."});
  p.series(low, {"min", unit::none, "The least weighted energy.", rule::signed_limit});
  p.series(high, {"max", unit::none, "The most weighted energy.", rule::signed_limit});
  p.choice(per, {"per", unit::none, "The time in which min and max hold; the calendar is local."},
           {"horizon", "day", "week", "month", "year", "period"});
  p.series(power_low, {"power_min", unit::none, "The least weighted power in each period.",
                       rule::signed_limit, Need::optional, Bounding::floor});
  p.series(power_high, {"power_max", unit::none, "The most weighted power in each period.",
                        rule::signed_limit, Need::optional, Bounding::ceiling});
}

bool Limit::only_grows() const {
  return is_gross && std::all_of(shares.begin(), shares.end(), [](const Share& share) {
           return share.consumed >= 0 && share.produced >= 0;
         });
}

}  // namespace netwatt
