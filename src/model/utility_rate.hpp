// Rates of the US Utility Rate Database (URDB), in the JSON that OpenEI's service and its bulk
// download give. A rate is translated into the keys that a user could write on a `grid_tie`, so
// there is one way to bill both.

#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "netwatt/value.hpp"

namespace netwatt {

struct System;

struct UtilityRate {
  Value keys;                         ///< `buy_price`, `demand_charges` and so on.
  std::vector<std::string> warnings;  ///< One for each charge that is left out.
};

/// `kilowatts` is the size of the model's unit of power. `holidays` may be null.
UtilityRate parse_utility_rate(std::string_view json, const Place& file, double kilowatts,
                               const Value& holidays);

/// Reads the files that meters name under `tariff`, each once.
class UtilityRates {
 public:
  explicit UtilityRates(System& system) : system_(system) {}

  /// A meter's map with its rate's keys added. Its own keys replace the rate's, except that its own
  /// demand charges and tiers come on top.
  Value merged_into(Value meter, const std::string& owner);

 private:
  const Value& keys_of(const Value& meter, const std::string& owner);

  System& system_;
  std::map<std::string, Value> keys_;  // By file and holidays.
};

}  // namespace netwatt
