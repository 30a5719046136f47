#include "network/physical.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "program/snap.hpp"

namespace netwatt {
namespace {

// Calls visit(device, period, what it does) for each breach, until that returns false.
template <class Visit>
void for_each_breach(const Assembly& assembly, std::span<const double> x, const Visit& visit) {
  if (assembly.exclusions.empty() && assembly.losses.empty()) return;
  const double largest = largest_magnitude_of(x);
  const auto noise = [&](int j) {
    return 1e-6 * variable_scale(assembly.program, j, largest) + 1e-9 * largest;
  };
  for (const Exclusion& pair : assembly.exclusions) {
    const bool both = x[pair.one] > noise(pair.one) && x[pair.other] > noise(pair.other);
    if (both && !visit(pair.device, pair.period, "runs both ways at once")) return;
  }
  for (const RelaxedLoss& loss : assembly.losses) {
    const bool burns = x[loss.loss] - loss.factor * x[loss.flow] * x[loss.flow] > noise(loss.flow);
    if (burns && !visit(loss.device, loss.period, "loses more than its flow explains")) return;
  }
}

}  // namespace

bool is_physical(const Assembly& assembly, std::span<const double> x) {
  bool physical = true;
  for_each_breach(assembly, x, [&](int, int, const char*) { return physical = false; });
  return physical;
}

std::vector<std::string> describe_unphysical(const Assembly& assembly, std::span<const double> x) {
  const System& system = assembly.system();
  std::vector<std::string> warnings;
  std::set<int> named;
  for_each_breach(assembly, x, [&](int device, int period, const char* breach) {
    if (named.insert(device).second) {
      warnings.push_back(
          fmt::format("device {} {} in {}, which it cannot do; the cost is only a lower bound",
                      quote(system.devices[device].name), breach, system.time.describe(period)));
    }
    return warnings.size() < 5;
  });
  return warnings;
}

}  // namespace netwatt
