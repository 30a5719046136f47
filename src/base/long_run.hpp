#pragma once

#include "netwatt/time.hpp"

namespace netwatt {

/// Whether a run lasts two weeks or more, so that its report opens on the bill. The clocks may take
/// an hour off them.
inline bool is_long(const Timeline& time) {
  return time.size() > 1 && time.hours_between(0, time.size()) >= 14 * 24 - 1;
}

}  // namespace netwatt
