#include "algorithms/physical.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "program/snap.hpp"

namespace netwatt {

Breaches find_breaches(const Assembly& assembly, std::span<const double> x) {
  Breaches breaches;
  if (assembly.exclusions.empty() && assembly.losses.empty()) return breaches;
  const double largest = largest_magnitude_of(x);
  const auto noise = [&](int j) {
    return 1e-6 * variable_scale(assembly.program, j, largest) + 1e-9 * largest;
  };
  for (int index = 0; index < std::ssize(assembly.exclusions); ++index) {
    const Exclusion& pair = assembly.exclusions[index];
    const bool both = x[pair.one] > noise(pair.one) && x[pair.other] > noise(pair.other);
    if (both) breaches.exclusions.push_back(index);
  }
  for (int index = 0; index < std::ssize(assembly.losses); ++index) {
    const RelaxedLoss& loss = assembly.losses[index];
    const bool burns = x[loss.loss] - loss.factor * x[loss.flow] * x[loss.flow] > noise(loss.flow);
    if (burns) breaches.losses.push_back(index);
  }
  return breaches;
}

bool is_physical(const Assembly& assembly, std::span<const double> x) {
  return find_breaches(assembly, x).empty();
}

std::vector<std::string> describe_unphysical(const Assembly& assembly, std::span<const double> x) {
  constexpr std::size_t most_named = 5;
  const System& system = assembly.system();
  std::vector<std::string> warnings;
  std::set<int> named;
  const auto describe = [&](const auto& breach, const char* what) {
    if (warnings.size() == most_named || !named.insert(breach.device).second) return;
    warnings.push_back(fmt::format("in the relaxed plan device {} {} in {}, which it cannot do",
                                   quote(system.devices[breach.device].name), what,
                                   system.time.describe(breach.period)));
  };
  const Breaches breaches = find_breaches(assembly, x);
  for (const int index : breaches.exclusions)
    describe(assembly.exclusions[index], "runs both ways at once");
  for (const int index : breaches.losses)
    describe(assembly.losses[index], "loses more than its flow explains");
  return warnings;
}

}  // namespace netwatt
