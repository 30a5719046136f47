#pragma once

#include "analysis/schedule.hpp"

namespace netwatt {

/// Takes the sizes from a solution, and adds what those that were decided cost in a window's
/// periods to the devices that use them.
void read_sizes(const Assembly& assembly, int window, const Solution& solution, Schedule& schedule);

/// The names of the sizes that grow along a direction in which the cost falls without end.
std::vector<std::string> endless_sizes(const Assembly& assembly, std::span<const double> ray,
                                       double noise);

}  // namespace netwatt
