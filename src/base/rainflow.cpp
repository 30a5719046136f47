#include "base/rainflow.hpp"

#include <cmath>

namespace netwatt {
namespace {

std::vector<double> turning_points(std::span<const double> history, double noise) {
  std::vector<double> points;
  for (const double value : history) {
    const std::size_t count = points.size();
    if (count >= 2 && (value - points.back()) * (points.back() - points[count - 2]) > 0) {
      points.back() = value;
    } else if (count == 0 || std::abs(value - points.back()) > noise) {
      points.push_back(value);
    }
  }
  return points;
}

}  // namespace

std::vector<CountedCycle> count_rainflow(std::span<const double> history, double noise) {
  std::vector<CountedCycle> cycles;
  std::vector<double> open;
  for (const double point : turning_points(history, noise)) {
    while (open.size() >= 2) {
      const double range = std::abs(open.back() - open[open.size() - 2]);
      if (std::abs(point - open.back()) < range) break;
      const bool holds_start = open.size() == 2;
      cycles.push_back({range, holds_start ? 0.5 : 1});
      open.erase(open.end() - 2, holds_start ? open.end() - 1 : open.end());
    }
    open.push_back(point);
  }
  for (std::size_t k = 1; k < open.size(); ++k) {
    cycles.push_back({std::abs(open[k] - open[k - 1]), 0.5});
  }
  return cycles;
}

}  // namespace netwatt
