#pragma once

#include <string>
#include <vector>

#include "netwatt/device.hpp"

namespace netwatt {

/// The spans from `start` to `end` that reach into `time`, in order. An instant is a period's
/// index, a date and time, or a clock time that repeats daily; null stands for the start or the end
/// of the model, which has the first `periods` of `time`.
std::vector<TimeSpan> find_spans(const Value& start, const Value& end, const Timeline& time,
                                 int periods, const std::string& owner);

}  // namespace netwatt
