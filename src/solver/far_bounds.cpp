#include "solver/far_bounds.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "program/largest.hpp"

namespace netwatt {
namespace {

constexpr int far_gap_in_octaves = 10;
constexpr int infinite_octave = 2047;

// The biased binary exponent: 0 for zero.
int octave_of(double number) {
  return static_cast<int>(std::bit_cast<std::uint64_t>(number) >> 52) & infinite_octave;
}

}  // namespace

double far_threshold(const Program& program, double size) {
  std::array<bool, infinite_octave + 1> occurs{};
  // Where next to nothing is forced, the only other clue to the scale is that people work near 1.
  double forced = std::max(size, 10.0);
  const auto note = [&](const std::vector<double>& lower, const std::vector<double>& upper) {
    forced = largest_of(lower.size(), forced, [&](std::size_t i) {
      occurs[octave_of(lower[i])] = occurs[octave_of(upper[i])] = true;
      return std::max(lower[i], -upper[i]);
    });
  };
  note(program.lower, program.upper);
  note(program.row_lower, program.row_upper);
  int last = octave_of(forced);
  for (int octave = last + 1; octave < infinite_octave; ++octave) {
    if (!occurs[octave]) continue;
    if (octave - last > far_gap_in_octaves)
      return std::bit_cast<double>(static_cast<std::uint64_t>(octave) << 52);
    last = octave;
  }
  return unlimited;
}

void without_far_bounds(const Program& program, double far, Program& relaxed) {
  relaxed = program;
  for (auto* bounds : {&relaxed.lower, &relaxed.upper, &relaxed.row_lower, &relaxed.row_upper}) {
    for (double& bound : *bounds) {
      if (std::abs(bound) >= far) bound = std::copysign(unlimited, bound);
    }
  }
}

bool keeps_far_bounds(const Program& program, double far, std::span<const double> x) {
  const auto keeps = [&](double low, double value, double high) {
    return (low > -far || value >= low) && (high < far || value <= high);
  };
  for (int j = 0; j < program.variables(); ++j) {
    if (!keeps(program.lower[j], x[j], program.upper[j])) return false;
  }
  for (int row = 0; row < program.rows(); ++row) {
    const double activity = program.row_activity(row, x);
    if (!keeps(program.row_lower[row], activity, program.row_upper[row])) return false;
  }
  return true;
}

}  // namespace netwatt
