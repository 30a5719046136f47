#include "base/tidy.hpp"

#include <array>
#include <cmath>

namespace netwatt {
namespace {

// The powers of ten that a double holds exactly.
constexpr auto powers_of_ten = [] {
  std::array<double, 23> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

double round_to_decimals(double number, int decimals) {
  if (std::abs(decimals) >= std::ssize(powers_of_ten)) return number;
  const double power = powers_of_ten[std::abs(decimals)];
  return decimals >= 0 ? std::rint(number * power) / power : std::rint(number / power) * power;
}

}  // namespace

double tidy(double number) {
  if (number == 0 || !std::isfinite(number)) return number + 0.0;
  const int leading = static_cast<int>(std::floor(std::log10(std::abs(number))));
  for (const auto& [digits, tolerance] : {std::pair(4, 2e-8), std::pair(7, 2e-10)}) {
    const double rounded = round_to_decimals(number, digits - 1 - leading);
    if (std::abs(rounded - number) <= tolerance * std::abs(number)) return rounded;
  }
  return round_to_decimals(number, 11 - leading);
}

}  // namespace netwatt
