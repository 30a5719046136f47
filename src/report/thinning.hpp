#pragma once

#include <span>
#include <vector>

namespace netwatt::report {

/// Chooses about `most` positions of series of one length, in order. The series are cut into equal
/// stretches, and where any of them is highest or lowest in a stretch is kept, as are both ends.
/// So no peak is lost, and what is kept is a real period, in which supply still meets demand.
std::vector<int> keep_peaks(std::span<const std::span<const double>> series, std::size_t most);

template <class T>
std::vector<double> values_at(const T& values, std::span<const int> positions) {
  std::vector<double> chosen;
  chosen.reserve(positions.size());
  for (const int position : positions) chosen.push_back(values[position]);
  return chosen;
}

}  // namespace netwatt::report
