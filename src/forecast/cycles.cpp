#include "forecast/cycles.hpp"

#include <algorithm>
#include <utility>

#include "base/calendar.hpp"

namespace netwatt {

Cycles::Cycles(const Timeline& time, const Phases& phases) {
  std::vector<int> last(phases.count, -1);
  std::vector<int> last_of_kind(static_cast<std::size_t>(phases.count) * kinds_of_day, -1);
  Seconds last_midnight = 0;
  for (int t = 0; t < time.size(); ++t) {
    const Seconds reading = time.zone().clock(time.start(t));
    const Seconds midnight = reading - time_of_day(reading);
    const int phase = phases.of_period[t];
    kind.push_back(time.dated() && time.hours(t) < 26 ? std::max(0, weekday_of(reading) - 4) : 0);
    same_phase.push_back(std::exchange(last[phase], t));
    same_kind.push_back(std::exchange(last_of_kind[phase * kinds_of_day + kind.back()], t));
    day_first.push_back(t > 0 && midnight == last_midnight ? day_first.back() : t);
    last_midnight = midnight;
  }
}

}  // namespace netwatt
