#include "control/meter_prices.hpp"

#include <algorithm>

#include "base/tidy.hpp"

namespace netwatt {

Value describe_meter_prices(const System& system, const Inputs& inputs, int first, int end) {
  Value meters = Value::map();
  for (const DeviceEntry& device : system.devices) {
    if (device.type->role != DeviceRole::meter) continue;
    Value prices = Value::map();
    for (const std::string key : {"buy_price", "sell_price"}) {
      const auto varying = std::ranges::find_if(device.series, [&](const Series& each) {
        return each.name != nullptr && each.name == key;
      });
      if (varying == device.series.end() && !device.source[key].is_number()) continue;
      const Values price =
          inputs(varying != device.series.end() ? *varying : Series(device.source[key].number()));
      std::vector<double> values;
      for (int t = first; t < end; ++t) values.push_back(tidy(price[t]));
      prices.add(key, std::move(values));
    }
    meters.add(device.name, std::move(prices));
  }
  return meters;
}

}  // namespace netwatt
