#include <cstdlib>

#include "base/calendar.hpp"
#include "base/zone_file.hpp"
#include "fuzzing.hpp"

void netwatt::fuzzing::try_zone(std::string_view input) {
  const auto offsets = ZoneOffsets::parse(input);
  if (!offsets) return;
  for (const Seconds moment : {earliest_moment, Seconds{0}, Seconds{1} << 31, latest_moment}) {
    // The clock cannot first show a reading after it has shown it.
    if (offsets->first_moment_showing(moment + offsets->at(moment)) > moment) std::abort();
  }
}
