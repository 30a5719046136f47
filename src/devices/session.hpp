#pragma once

#include <string>

#include "netwatt/device.hpp"

namespace netwatt {

/// One row of a table of sessions: an energy to deliver within a span of time.
struct Session {
  TimeSpan span;
  double energy = 0;
  double power_max = unlimited;
  double energy_done = 0;
  Place place;
  std::string where;  ///< For messages: "sessions.csv:12", or "sessions.3" in a list.
  /// Its name and start, which stay the same when other rows come and go: "s12@2026-06-01T07:30".
  std::string identity;
};

}  // namespace netwatt
