#include "algorithms/outages/outage_factors.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "netwatt/expression.hpp"
#include "parallel/parallel.hpp"

namespace netwatt {
namespace {

constexpr double least_kept_factor = 2e-3;
constexpr int most_kept_factors = 128;  // Of one outage.
constexpr double factor_noise = 1e-9;

// Calls `use(index, response, lane, worker)` with the response to each of `disturbed`.
template <class Use>
void for_each_response(const PowerFlow& grid, std::span<const int> disturbed, int threads,
                       const Use& use) {
  constexpr int lanes = SparseLdl::lanes;
  const int count = static_cast<int>(disturbed.size());
  std::vector<PowerFlow::Response> responses(resolve_threads(threads));
  parallel_for((count + lanes - 1) / lanes, threads, [&](int batch, int worker) {
    const int first = batch * lanes;
    const int width = std::min(lanes, count - first);
    grid.respond(disturbed.subspan(first, width), responses[worker]);
    for (int lane = 0; lane < width; ++lane) use(first + lane, responses[worker], lane, worker);
  });
}

}  // namespace

OutageFactors::OutageFactors(int nodes, std::vector<Branch> branches, int threads)
    : grid_(nodes, std::move(branches)) {
  const std::vector<Branch>& all = grid_.branches();
  const int count = static_cast<int>(all.size());
  const std::vector<bool> splits = find_splitting_branches(nodes, all);
  std::vector<int> failing;
  for (int k = 0; k < count; ++k) {
    if (!all[k].may_fail || splits[k]) continue;
    failing.push_back(k);
    outages_.push_back({k});
  }

  std::vector<std::vector<double>> dropped(resolve_threads(threads), std::vector<double>(count));
  const auto keep_largest = [&](int index, const PowerFlow::Response& response, int lane,
                                int worker) {
    Outage& outage = outages_[index];
    if (all[outage.branch].reactance) outage.scale = -1 / response.flow[outage.branch][lane];
    double* largest = dropped[worker].data();
    const PowerFlow::Lanes* flow = response.flow.data();
    std::vector<Factor> large;
    for (int l = 0; l < count; ++l) {
      const double factor = outage.scale * flow[l][lane];
      if (std::abs(factor) < least_kept_factor) {
        largest[l] = std::max(largest[l], std::abs(factor));
      } else if (l != outage.branch) {
        large.push_back({l, factor});
      }
    }
    const auto end = large.begin() + std::min<std::ptrdiff_t>(std::ssize(large), most_kept_factors);
    std::ranges::nth_element(large, end, std::greater(),
                             [](const Factor& each) { return std::abs(each.value); });
    outage.kept.assign(large.begin(), end);
    for (auto each = end; each != large.end(); ++each) {
      largest[each->branch] = std::max(largest[each->branch], std::abs(each->value));
    }
  };
  for_each_response(grid_, failing, threads, keep_largest);
  largest_dropped_.resize(count);
  for (const std::vector<double>& own : dropped) {
    for (int l = 0; l < count; ++l) largest_dropped_[l] = std::max(largest_dropped_[l], own[l]);
  }
}

std::size_t OutageFactors::size() const {
  std::size_t size = 0;
  for (const Outage& outage : outages_) size += outage.kept.size();
  return size;
}

// The worst outage found so far for each branch and direction, under one loading.
class OutageFactors::Screening {
 public:
  Screening(const OutageFactors& factors, const GridLoading& loading)
      : factors_(&factors), loading_(&loading), worst_(loading.flow.size()) {
    for (const double flow : loading.flow) largest_flow_ = std::max(largest_flow_, std::abs(flow));
  }

  void try_kept_factors() {
    for (const Outage& outage : factors_->outages_) {
      for (const auto [branch, value] : outage.kept) consider(branch, outage.branch, value);
    }
  }

  bool needs_whole_row(int branch) const {
    if (!factors_->grid_.branches()[branch].reactance) return false;
    const double reach = factors_->largest_dropped_[branch] * largest_flow_;
    return std::ranges::any_of(directions, [&](int direction) {
      const bool is_clearly_over = excess(branch, direction, worst(branch, direction).rise) > 1e3;
      return !is_clearly_over && excess(branch, direction, reach) >= -1;
    });
  }

  void consider(int branch, int outage, double factor) {
    const double rise = factor * loading_->flow[outage];
    auto& [down, up] = worst_[branch];
    if (rise > up.rise) up = {rise, factor, outage};
    if (-rise > down.rise) down = {-rise, factor, outage};
  }

  // A branch that an outage does not touch is held at its limit by something else.
  void list(int index, std::vector<CriticalOutage>& found) const {
    for (int branch = 0; branch < std::ssize(worst_); ++branch) {
      for (const int direction : directions) {
        const auto [rise, factor, outage] = worst(branch, direction);
        const double beyond = outage < 0 ? -unlimited : excess(branch, direction, rise);
        if (beyond > (factor == 0 ? 1 : -1)) {
          found.push_back({index, branch, outage, factor, direction, beyond > 1});
        }
      }
    }
  }

 private:
  struct Worst {
    double rise = -unlimited;  // Of the flow in its direction.
    double factor = 0;
    int outage = -1;
  };
  static constexpr std::array directions{-1, 1};

  const Worst& worst(int branch, int direction) const {
    return worst_[branch][direction > 0 ? 1 : 0];
  }

  // How far the flow passes its limit after that rise, in multiples of a solver's noise.
  double excess(int branch, int direction, double rise) const {
    const double limit = direction > 0 ? loading_->high[branch] : -loading_->low[branch];
    if (limit == unlimited) return -unlimited;
    const double noise = 1e-7 * std::max({limit, 1e-2 * largest_flow_, 1e-9});
    return (direction * loading_->flow[branch] + rise - limit) / noise;
  }

  const OutageFactors* factors_;
  const GridLoading* loading_;
  std::vector<std::array<Worst, 2>> worst_;
  double largest_flow_ = 0;
};

std::vector<CriticalOutage> OutageFactors::screen(std::span<const GridLoading> loadings,
                                                  int threads) const {
  const std::vector<Branch>& branches = grid_.branches();
  std::vector<Screening> screenings;
  for (const GridLoading& loading : loadings) screenings.emplace_back(*this, loading);
  parallel_for(static_cast<int>(screenings.size()), threads,
               [&](int index, int /*worker*/) { screenings[index].try_kept_factors(); });

  std::vector<int> doubtful;
  for (int l = 0; l < std::ssize(branches); ++l) {
    const auto needs_row = [&](const Screening& each) { return each.needs_whole_row(l); };
    if (std::ranges::any_of(screenings, needs_row)) doubtful.push_back(l);
  }
  const auto try_row = [&](int index, const PowerFlow::Response& response, int lane, int) {
    const int l = doubtful[index];
    std::vector<Factor> row;
    row.reserve(outages_.size());
    for (const Outage& outage : outages_) {
      const Branch& lost = branches[outage.branch];
      const double factor = lost.reactance
                                ? outage.scale * response.flow[outage.branch][lane]
                                : response.angle[lost.from][lane] - response.angle[lost.to][lane];
      if (outage.branch == l) continue;
      row.push_back({outage.branch, std::abs(factor) < factor_noise ? 0 : factor});
    }
    for (Screening& screening : screenings) {
      if (!screening.needs_whole_row(l)) continue;
      for (const auto [outage, factor] : row) screening.consider(l, outage, factor);
    }
  };
  for_each_response(grid_, doubtful, threads, try_row);

  std::vector<CriticalOutage> found;
  for (int index = 0; index < std::ssize(screenings); ++index) screenings[index].list(index, found);
  return found;
}

}  // namespace netwatt
