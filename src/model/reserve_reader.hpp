#pragma once

#include "model/system.hpp"

namespace netwatt {

/// Reads the `reserves` section, after the limits, which its entries join.
void read_reserves(const Value& section, System& system);

}  // namespace netwatt
