#include "control/present.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <ctime>

#include "base/calendar.hpp"
#include "base/limits.hpp"

namespace netwatt {
namespace {

// A model without a zone runs on the machine's wall clock.
Seconds read_clock(const Zone& zone) {
  const std::time_t now = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now());
  std::tm local{};
  return zone.is_plain() && ::localtime_r(&now, &local) != nullptr ? now + local.tm_gmtoff : now;
}

}  // namespace

Present find_present(const System& system, const Value& at) {
  const Timeline& time = system.time;
  const double index = at.number();
  if (at.is_number() && index >= 0 && index < limits::periods / 2.0 && index == std::floor(index)) {
    return {static_cast<int>(index)};
  }
  const auto stamp = parse_stamp(at.text());
  if (!at.is_null() && !stamp) {
    throw InputError({}, "the time of the step is " + at.describe(),
                     "Write it as 2026-06-01T14:30, or give a period's index from 0.");
  }
  if (!time.dated()) {
    throw InputError(system.document["time"].place(),
                     "the model has no dates to find the present in",
                     "Add time.start, or give the period's index, as in --at 0.");
  }
  if (stamp && stamp->offset && time.zone().is_plain()) {
    throw InputError({}, "the time " + at.describe() + " has an offset, but the model has no zone",
                     "Set time.zone, or leave the offset out.");
  }
  const Seconds moment = stamp ? stamp->moment(time.zone()) : read_clock(time.zone());
  if (moment < time.start(0)) {
    throw InputError(system.document["time"].place(),
                     fmt::format("{} is before the model's start, {}", time.zone().format(moment),
                                 time.zone().format(time.start(0))),
                     "Check the clock or --at, or move time.start.");
  }
  const int period = period_holding(system, moment);
  return {period, moment - system.time_section->periods(period, period).start(0)};
}

int period_holding(const System& system, Seconds moment) {
  const auto start_of = [&](int t) { return system.time_section->periods(t, t).start(0); };
  const double step = system.time.hours_between(0, system.time.size()) / system.time.size() * 3600;
  int period = 0;
  for (int round = 0; round < 3; ++round) {
    const double guess = period + static_cast<double>(moment - start_of(period)) / step;
    if (std::abs(guess) >= limits::periods / 2.0) {
      throw InputError(system.document["time"].place(),
                       fmt::format("{} is {:.0f} periods away from the model's start",
                                   system.time.zone().format(moment), std::abs(guess)),
                       "Check the date, or move time.start closer.");
    }
    period = static_cast<int>(guess);
  }
  while (start_of(period) > moment) --period;
  while (start_of(period + 1) <= moment) ++period;
  return period;
}

PartOfPeriod::PartOfPeriod(System& system, int period, Seconds from, Seconds to) : system_(system) {
  const Timeline& whole = system.uncut_time.emplace(system.time);
  std::vector<Seconds> edges(whole.size() + 1);
  for (int t = 0; t <= whole.size(); ++t) edges[t] = whole.start(t);
  edges[period + 1] = edges[period] + to;
  edges[period] += from;
  system.time = Timeline(std::move(edges), whole.zone(), whole.dated());
}

}  // namespace netwatt
