#pragma once

#include <span>

#include "control/device_traits.hpp"
#include "network/schedule.hpp"

namespace netwatt {

/// Holds the scheduled devices to their powers in `set_points`, over the assembly's first window.
void hold_set_points(Assembly& assembly, std::span<const DeviceTraits> traits,
                     const Schedule& set_points);

}  // namespace netwatt
