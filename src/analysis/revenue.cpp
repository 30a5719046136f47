#include "analysis/revenue.hpp"

#include <algorithm>
#include <numeric>

#include "base/tidy.hpp"
#include "devices/built_in.hpp"

namespace netwatt {

Value revenue_of(const Result& result, double power) {
  constexpr double hours_in_year = 8760;
  const std::size_t months = result.statement.months.size();
  Named<std::vector<double>> sums;
  for (const StatementLine& line : result.statement.lines) {
    if (std::ranges::all_of(line.cost, [](double cost) { return cost == 0; })) continue;
    const bool is_energy = line.component == component::bought || line.component == component::sold;
    const std::string& name = is_energy ? line.device : line.component;
    std::vector<double> sum = sums.find(name) != nullptr ? sums[name] : std::vector<double>(months);
    for (std::size_t month = 0; month < months; ++month) sum[month] -= line.cost[month];
    sums.set(name, std::move(sum));
  }

  const double years = result.time.hours_between(0, result.time.size()) / hours_in_year;
  Value by_market = Value::map();
  Value yearly = Value::map();
  for (const auto& [name, sum] : sums) {
    std::vector<double> tidied(months);
    std::ranges::transform(sum, tidied.begin(), [](double amount) { return tidy(amount); });
    by_market.add(name, std::move(tidied));
    yearly.add(name, tidy(std::accumulate(sum.begin(), sum.end(), 0.0) / (power * years)));
  }
  Value revenue{{"by_market", std::move(by_market)}};
  if (power > 0 && power < unlimited) {
    revenue.add("power", power);
    revenue.add("per_power_and_year", std::move(yearly));
    revenue.add("net_per_power_and_year", tidy(-result.cost / (power * years)));
  }
  return revenue;
}

}  // namespace netwatt
