#include "base/statistics.hpp"

#include <cmath>
#include <numbers>

namespace netwatt {

double normal_quantile(double probability) {
  // Bisection in the lower tail, where erfc keeps its relative accuracy.
  const double tail = std::fmin(probability, 1 - probability);
  double low = 0;
  double high = 40;
  for (int step = 0; step < 64; ++step) {
    const double middle = (low + high) / 2;
    (std::erfc(middle / std::numbers::sqrt2) / 2 > tail ? low : high) = middle;
  }
  return probability < 0.5 ? -low : low;
}

}  // namespace netwatt
