#include "netwatt/run_options.hpp"

#include "base/calendar.hpp"
#include "base/text.hpp"

namespace netwatt {

std::optional<double> parse_time_limit(std::string_view text) {
  std::optional<double> seconds = parse_number(text);
  if (text.ends_with("ms")) {
    if (const auto millis = parse_number(text.substr(0, text.size() - 2))) seconds = *millis / 1e3;
  } else if (const auto duration = parse_duration(text)) {
    seconds = duration->seconds;
  }
  return seconds && *seconds >= 0 ? seconds : std::nullopt;
}

}  // namespace netwatt
