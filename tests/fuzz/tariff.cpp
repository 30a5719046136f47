// The input is a rate of the Utility Rate Database. Its keys must lay out over two days.

#include "model/tariff.hpp"
#include "fuzzing.hpp"
#include "model/utility_rate.hpp"

void netwatt::fuzzing::try_tariff(std::string_view input) {
  const UtilityRate rate = parse_utility_rate(input, Place::in("rate.json"), 1, {});
  const Timeline time({0, 3600, 86400, 172800}, Zone(), true);
  const Value& price = rate.keys["buy_price"];
  if (price.is_map()) tariff_values(price, Bounding::nothing, time, "buy_price");
}
