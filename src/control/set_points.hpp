#pragma once

#include <span>

#include "analysis/schedule.hpp"
#include "control/device_traits.hpp"

namespace netwatt {

/// Holds the scheduled devices to their powers in `set_points`, over the assembly's first window.
/// `leeway` is the share of a power by which it may be missed.
void hold_set_points(Assembly& assembly, std::span<const DeviceTraits> traits,
                     const Schedule& set_points, double leeway);

}  // namespace netwatt
