#pragma once

#include <string_view>
#include <vector>

#include "model/system.hpp"

namespace netwatt {

/// The devices that `pattern` names: one device, all within a group, or, with `*` for any part of
/// a name, many. Empty if there are none.
std::vector<int> devices_named(const System& system, std::string_view pattern);

/// Reads the `limits` section, after the devices.
void read_limits(const Value& section, System& system);

/// Cuts the time into each limit's spans, once the columns are loaded.
void prepare_limits(System& system);

}  // namespace netwatt
