#pragma once

#include <string>
#include <vector>

#include "analysis/schedule.hpp"

namespace netwatt {

/// Warns of each limit that does not state `gross`, and that holds in `schedule` only because what
/// a device takes offsets what it gives.
void warn_of_gross_sums(const System& system, const Schedule& schedule, const Inputs& inputs,
                        std::vector<std::string>& warnings);

}  // namespace netwatt
