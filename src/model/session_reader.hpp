#pragma once

#include <string>
#include <vector>

#include "devices/session.hpp"
#include "model/system.hpp"

namespace netwatt {

/// The sessions that reach into the system's time, in the order of their starts. `given` names a
/// file, or is a list of maps. A bad row is an error at its file and line, even outside that time.
std::vector<Session> read_sessions(const Value& given, const System& system,
                                   const std::string& owner);

}  // namespace netwatt
