#include "analysis/binding.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string_view>

#include "base/tidy.hpp"
#include "program/snap.hpp"

namespace netwatt {
namespace {

bool has_one_name(const Label& label) {
  return label.low_name != nullptr && label.high_name != nullptr &&
         std::string_view(label.low_name) == label.high_name;
}

}  // namespace

std::string common_name(std::string_view device) {
  const std::size_t first = device.find('/');
  const std::size_t last = device.rfind('/');
  if (first == last) return std::string(device);
  return std::string(device.substr(0, first)) + "/*" + std::string(device.substr(last));
}

std::vector<ActiveBound> active_bounds(const Assembly& assembly, const Solution& solution) {
  const Program& program = assembly.program;
  const double noise =
      1e-6 * std::max(largest_magnitude_of(solution.row_dual), largest_magnitude_of(program.cost));
  std::vector<ActiveBound> active;
  const auto consider = [&](const Label& label, double dual, double low, double high) {
    const char* parameter = dual > 0 ? label.low_name : label.high_name;
    if (std::abs(dual) <= noise || parameter == nullptr || (dual > 0 && low == 0)) return;
    if (high == 0 && has_one_name(label)) return;  // A duty of zero has any dual.
    active.push_back({&label, parameter, dual > 0 ? low : high, std::abs(dual),
                      dual < 0 && low >= 0 && has_one_name(label)});
  };
  if (noise == 0) return active;
  for (std::size_t j = 0; j < assembly.variable_labels.size(); ++j) {
    consider(assembly.variable_labels[j], solution.reduced_cost[j], program.lower[j],
             program.upper[j]);
  }
  for (std::size_t i = 0; i < std::min(assembly.row_labels.size(), solution.row_dual.size()); ++i) {
    consider(assembly.row_labels[i], solution.row_dual[i], program.row_lower[i],
             program.row_upper[i]);
  }
  return active;
}

std::vector<BindingLimit> binding_limits(const Assembly& assembly, const Solution& solution) {
  constexpr std::size_t most = 20;
  struct Total {
    double worth = 0;
    std::vector<int> periods;
  };
  std::map<std::pair<int, std::string_view>, Total> totals;
  for (const ActiveBound& bound : active_bounds(assembly, solution)) {
    if (bound.label->kind != Label::Kind::device) continue;
    Total& total = totals[{bound.label->index, bound.parameter}];
    total.worth += bound.is_also_floor ? -bound.worth : bound.worth;
    total.periods.push_back(bound.label->period);
  }
  std::vector<BindingLimit> limits;
  for (auto& [key, total] : totals) {
    std::sort(total.periods.begin(), total.periods.end());
    const auto distinct = std::unique(total.periods.begin(), total.periods.end());
    limits.push_back({assembly.system().devices[key.first].name, std::string(key.second),
                      static_cast<int>(distinct - total.periods.begin()),
                      tidy(std::abs(total.worth))});
  }
  std::stable_sort(limits.begin(), limits.end(),
                   [](const BindingLimit& a, const BindingLimit& b) { return a.worth > b.worth; });
  std::vector<BindingLimit> listed;
  std::set<std::pair<std::string, std::string>> kinds;
  for (BindingLimit& limit : limits) {
    if (listed.size() == most) break;
    if (kinds.emplace(common_name(limit.device), limit.parameter).second) {
      listed.push_back(std::move(limit));
    }
  }
  return listed;
}

}  // namespace netwatt
