#include "report/thinning.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt::report {
namespace {

// NaN is a gap, and neither highest nor lowest.
void mark_extremes(std::span<const double> values, std::size_t stretch, std::vector<char>& kept) {
  for (std::size_t first = 0; first < values.size(); first += stretch) {
    std::size_t lowest = first;
    std::size_t highest = first;
    for (std::size_t i = first + 1; i < std::min(first + stretch, values.size()); ++i) {
      if (values[i] < values[lowest] || std::isnan(values[lowest])) lowest = i;
      if (values[i] > values[highest] || std::isnan(values[highest])) highest = i;
    }
    kept[lowest] = kept[highest] = 1;
  }
}

}  // namespace

std::vector<int> keep_peaks(std::span<const std::span<const double>> series, std::size_t most) {
  const std::size_t length = series.empty() ? 0 : series.front().size();
  std::vector<char> kept(length, 1);
  const auto count = [&] {
    return static_cast<std::size_t>(std::count(kept.begin(), kept.end(), 1));
  };
  for (std::size_t stretch = 2 * length / std::max<std::size_t>(most, 1) + 1; count() > most;
       stretch += stretch / 2) {
    std::fill(kept.begin(), kept.end(), 0);
    kept.front() = kept.back() = 1;
    for (const auto values : series) mark_extremes(values, stretch, kept);
    if (stretch >= length) break;
  }
  std::vector<int> positions;
  for (int i = 0; i < std::ssize(kept); ++i) {
    if (kept[i] != 0) positions.push_back(i);
  }
  return positions;
}

}  // namespace netwatt::report
