#pragma once

#include <span>

#include "analysis/schedule.hpp"
#include "control/device_traits.hpp"
#include "program/overlay.hpp"

namespace netwatt {

/// Holds a device to its power in `powers`, over the assembly's first window. `leeway` is the share
/// of a power by which it may be missed.
void hold_power(const Assembly& assembly, int device, const Schedule& powers, double leeway,
                Overlay& held);

/// Adds to `amount` what is least when a device comes as near as it can to `targets`, one for each
/// period of the first window, and in the earlier periods first. If `is_strict`, its power stays
/// between zero and the target. Otherwise it may leave that range where it must.
void pull_power(const Assembly& assembly, int device, std::span<const double> targets,
                bool is_strict, Overlay& held, std::vector<Term>& amount);

/// Holds every scheduled device to its power.
void hold_set_points(const Assembly& assembly, std::span<const DeviceTraits> traits,
                     const Schedule& set_points, double leeway, Overlay& held);

/// Holds every device that `keeps_its_course`, unless its power in `set_points` is NaN.
void hold_course(const Assembly& assembly, std::span<const DeviceTraits> traits,
                 const Schedule& set_points, Overlay& held);

/// Set-points for `hold_course` by which the scheduled devices rest, and all others are free.
Schedule resting_set_points(const System& system, std::span<const DeviceTraits> traits, int first,
                            int end);

}  // namespace netwatt
