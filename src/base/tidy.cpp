#include "base/tidy.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/decimal.hpp"

namespace netwatt {
namespace {

constexpr double most_noise = 1e-3;

bool has_decade(double size) { return size >= 1e-10 && size < 1e21; }

double rounded(double size, int decade, int digits) {
  const int decimals = digits - 1 - decade;
  return from_whole(scaled_to_whole(size, decimals), decimals);
}

}  // namespace

double to_digits(double number, int digits) {
  const double size = std::abs(number);
  return has_decade(size) ? std::copysign(rounded(size, decade_of(size), digits), number) : number;
}

double tidy(double number) {
  const double size = std::abs(number);
  if (!has_decade(size)) return number + 0.0;  // Turns -0 into 0.
  const int decade = decade_of(size);
  for (const auto& [digits, tolerance] : {std::pair(4, 2e-8), std::pair(7, 2e-10)}) {
    const double near = rounded(size, decade, digits);
    if (std::abs(near - size) <= std::min(tolerance * size, most_noise))
      return std::copysign(near, number);
  }
  return std::copysign(rounded(size, decade, 12), number);
}

double zero_if_cancelled(double sum, double size) {
  return std::abs(sum) <= std::min(1e-9 * size, most_noise) + 1e-15 * size ? 0 : sum;
}

}  // namespace netwatt
