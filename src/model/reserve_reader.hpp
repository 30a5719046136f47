#pragma once

#include "model/system.hpp"

namespace netwatt {

/// Reads the `reserves` section, after the devices and limits. Each entry becomes a limit. A device
/// that offers or carries a product gets a duty and a report for it.
void read_reserves(const Value& section, System& system);

/// Cuts the time into each product's blocks, once it is settled.
void prepare_reserves(System& system);

}  // namespace netwatt
