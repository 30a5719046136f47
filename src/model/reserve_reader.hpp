#pragma once

#include "model/system.hpp"

namespace netwatt {

/// Reads the `reserves` section, after the devices and limits. Each entry becomes a limit. A device
/// that offers or carries a product gets a duty and a report for it.
void read_reserves(const Value& section, System& system);

/// Checks each product's bounds and cuts the time into its blocks, once the columns are loaded.
void prepare_reserves(System& system);

}  // namespace netwatt
