#include <fmt/format.h>

#include <algorithm>

#include "netwatt/time.hpp"

namespace netwatt {

int Timeline::period_at(Seconds moment) const {
  const auto later = std::upper_bound(edges_->begin(), edges_->end(), moment);
  return static_cast<int>(later - edges_->begin()) - 1;
}

std::string Timeline::describe(int period) const {
  if (!dated_) return fmt::format("period {}", period);
  return fmt::format("{} (period {})", zone_.format(start(period)), period);
}

Timeline Timeline::slice(int first, int end) const {
  return {{edges_->begin() + first, edges_->begin() + end + 1}, zone_, dated_};
}

}  // namespace netwatt
