#include "policy/cuts/dual_pool.hpp"

#include <algorithm>

namespace netwatt {
namespace {

constexpr std::size_t pool_capacity = 512;

}  // namespace

void DualPool::add(const Stage& stage, int draw, const StageTangent& tangent) {
  const std::vector<double>& slopes = tangent.limit_slopes;
  std::vector<double> numbers = {
      tangent.value.intercept -
      std::inner_product(slopes.begin(), slopes.end(), stage.values[draw].begin(), 0.0)};
  numbers.insert(numbers.end(), tangent.value.slopes.begin(), tangent.value.slopes.end());
  numbers.insert(numbers.end(), slopes.begin(), slopes.end());
  parts_.resize(numbers.size());
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    parts_[k].resize(std::min(added_ + 1, pool_capacity));
    parts_[k][added_ % pool_capacity] = numbers[k];
  }
  ++added_;
}

Plane DualPool::best(const Stage& stage, int draw, std::span<const double> held) const {
  std::vector<double> heights = parts_[0];
  for (std::size_t k = 0; k + 1 < parts_.size(); ++k) {
    const double at = k < held.size() ? held[k] : stage.values[draw][k - held.size()];
    const double* slopes = parts_[1 + k].data();
    for (std::size_t each = 0; each < heights.size(); ++each) heights[each] += at * slopes[each];
  }
  const auto top = std::max_element(heights.begin(), heights.end());
  Plane plane{.intercept = *top};
  for (std::size_t k = 0; k < held.size(); ++k) {
    plane.intercept -= plane.slopes.emplace_back(parts_[1 + k][top - heights.begin()]) * held[k];
  }
  return plane;
}

}  // namespace netwatt
