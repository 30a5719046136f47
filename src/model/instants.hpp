#pragma once

#include <string>
#include <vector>

#include "netwatt/device.hpp"

namespace netwatt {

/// Periods beyond `time` are taken to be as long as its last.
Seconds start_of_period(int period, const Timeline& time);

/// The moments that the instant `at` stands for, after the start of `time` and up to its end.
std::vector<Seconds> find_moments(const Value& at, const Timeline& time,
                                  const std::string& subject);

/// The spans from `start` to `end` that reach into `time`, in order. An instant is a period's
/// index, a date and time, or a clock time that repeats daily; null stands for the start or the end
/// of the model, which has the first `periods` of `time`.
std::vector<TimeSpan> find_spans(const Value& start, const Value& end, const Timeline& time,
                                 int periods, const std::string& owner);

}  // namespace netwatt
