#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <string_view>

namespace netwatt {

/// A stream of random bits that costs nothing to start, so that each column and period can have
/// its own: SplitMix64 of Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators".
class Draws {
 public:
  explicit Draws(std::uint64_t seed) : state_(seed) {}

  /// An independent stream for each key.
  Draws split(std::uint64_t key) const { return Draws(mix(mix(state_ + increment) ^ key)); }
  Draws split(std::string_view key) const {
    Draws draws = *this;
    for (const char letter : key) draws = draws.split(static_cast<unsigned char>(letter));
    return draws;
  }

  std::uint64_t operator()() { return mix(state_ += increment); }
  /// In (0, 1).
  double uniform() { return (static_cast<double>((*this)() >> 12U) + 0.5) * 0x1p-52; }
  /// Standard normal, by Box and Muller's transform.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  static constexpr std::uint64_t increment = 0x9E3779B97F4A7C15;

  static std::uint64_t mix(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31U);
  }

  std::uint64_t state_;
};

}  // namespace netwatt
