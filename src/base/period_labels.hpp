#pragma once

#include "netwatt/time.hpp"
#include "netwatt/value.hpp"

namespace netwatt {

/// How results name the periods: by their starts in ISO form, or by number if there are no dates.
inline Value period_labels(const Timeline& time) {
  std::vector<Value> labels;
  labels.reserve(time.size());
  for (int t = 0; t < time.size(); ++t) {
    labels.push_back(time.dated() ? Value(time.zone().format(time.start(t))) : Value(t));
  }
  return Value::list(std::move(labels));
}

}  // namespace netwatt
