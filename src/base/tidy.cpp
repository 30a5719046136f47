#include "base/tidy.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/decimal.hpp"

namespace netwatt {

double tidy(double number) {
  const double size = std::abs(number);
  if (!(size >= 1e-10 && size < 1e21)) return number + 0.0;  // Turns -0 into 0.
  const int decade = decade_of(size);
  const auto to_digits = [&](int digits) {
    const int decimals = digits - 1 - decade;
    return from_whole(scaled_to_whole(size, decimals), decimals);
  };
  for (const auto& [digits, tolerance] : {std::pair(4, 2e-8), std::pair(7, 2e-10)}) {
    const double rounded = to_digits(digits);
    if (std::abs(rounded - size) <= std::min(tolerance * size, 1e-3))
      return std::copysign(rounded, number);
  }
  return std::copysign(to_digits(12), number);
}

}  // namespace netwatt
