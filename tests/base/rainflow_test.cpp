#include "base/rainflow.hpp"

#include <gtest/gtest.h>

#include <map>

namespace netwatt {
namespace {

std::map<double, double> cycles_by_range(const std::vector<double>& history, double noise = 0) {
  std::map<double, double> counts;
  for (const auto [range, count] : count_rainflow(history, noise)) counts[range] += count;
  return counts;
}

TEST(Rainflow, CountsTheExampleOfTheStandard) {
  const std::map<double, double> published{{3, 0.5}, {4, 1.5}, {6, 0.5}, {8, 1}, {9, 0.5}};
  EXPECT_EQ(cycles_by_range({-2, 1, -3, 5, -1, 3, -4, 4, -2}), published);
}

TEST(Rainflow, SeesNoTurnInPausesAndNoise) {
  const std::map<double, double> one_cycle{{4, 1}};
  EXPECT_EQ(cycles_by_range({0, 0, 1, 2, 2, 1.999, 4, 4, 3, 0}, 0.01), one_cycle);
  EXPECT_TRUE(cycles_by_range({2, 2, 2}).empty());
}

}  // namespace
}  // namespace netwatt
