#include "analysis/sizes.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "base/tidy.hpp"

namespace netwatt {
namespace {

double chosen_amount(const Size& size, const WrittenSize& written, std::span<const double> x) {
  if (size.fixed_cost > 0 && x[written.end_variable - 1] < 0.5) return 0;
  const double amount = std::clamp(x[written.variable], size.min, size.max);
  return size.step > 0 ? size.step * std::round(amount / size.step) : amount;
}

}  // namespace

void read_sizes(const Assembly& assembly, int window, const Solution& solution,
                Schedule& schedule) {
  const System& system = assembly.system();
  if (assembly.sizes.empty()) return;
  schedule.sizes.clear();
  for (const Size& size : system.sizes.all) {
    schedule.sizes.push_back(
        size.is_fixed() ? size.min : chosen_amount(size, assembly.sizes[size.index], solution.x));
  }
  const WindowSpec& spec = assembly.windows[window].spec;
  for (int device = 0; device < std::ssize(system.devices); ++device) {
    double yearly = 0;
    for (const SizeUse* use : system.devices[device].size_uses) {
      const Size& size = *use->size;
      if (!use->bears_cost || size.is_fixed()) continue;
      yearly += size.yearly_cost(schedule.sizes[size.index]) / size.devices;
    }
    for (int t = spec.first; yearly != 0 && t < spec.end; ++t) {
      schedule.add_cost(system, device, t, "sizes",
                        yearly * system.time.hours(t) / hours_of_sizing_year);
    }
  }
  schedule.size_limit_price.clear();
  for (const int row : assembly.size_limit_rows) {
    const SizeLimit& limit = system.sizes.limits[schedule.size_limit_price.size()];
    double sum = 0;
    for (const auto [index, weight] : limit.weights) sum += weight * schedule.sizes[index];
    const bool binds =
        std::min(sum - limit.min, limit.max - sum) <= 1e-6 * std::max(1.0, std::abs(sum));
    schedule.size_limit_price.push_back(binds ? tidy(std::abs(solution.row_dual[row])) : 0);
  }
}

std::vector<std::string> endless_sizes(const Assembly& assembly, std::span<const double> ray,
                                       double noise) {
  std::vector<std::string> names;
  for (int index = 0; !ray.empty() && index < std::ssize(assembly.sizes); ++index) {
    const int j = assembly.sizes[index].variable;
    if (j >= 0 && assembly.program.upper[j] == unlimited && ray[j] > noise) {
      names.push_back(quote(assembly.system().sizes.all[index].name));
    }
  }
  return names;
}

}  // namespace netwatt
