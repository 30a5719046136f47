#pragma once

#include "model/system.hpp"

namespace netwatt {

/// Finds the system's hubs, clusters and islands, and the order in which devices are written.
void find_clusters(System& system);

}  // namespace netwatt
