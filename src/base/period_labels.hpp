#pragma once

#include "netwatt/time.hpp"
#include "netwatt/value.hpp"

namespace netwatt {

/// How results name a period: by its start in ISO form, or by number if there are no dates.
inline Value period_label(const Timeline& time, int period) {
  return time.dated() ? Value(time.zone().format(time.start(period))) : Value(period);
}

/// With `edge` 1, the labels are those of the periods' ends.
inline Value period_labels(const Timeline& time, int edge = 0) {
  std::vector<Value> labels;
  labels.reserve(time.size());
  for (int t = 0; t < time.size(); ++t) labels.push_back(period_label(time, t + edge));
  return Value::list(std::move(labels));
}

}  // namespace netwatt
