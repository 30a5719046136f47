#include "formulation/limit_convexity.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace netwatt {

void refuse_nonconvex_limits(const Assembly& assembly, std::string_view method) {
  const System& system = assembly.system();
  for (std::size_t index = 0; index < system.limits.size(); ++index) {
    const Limit& limit = system.limits[index];
    if (!limit.is_gross) continue;
    for (const WrittenWindow& window : assembly.windows) {
      const OwnerSpan& span = window.owners[system.devices.size() + index];
      for (const Exclusion& pair : assembly.exclusions) {
        if (pair.one < span.first_variable || pair.one >= span.end_variable) continue;
        throw InputError(
            system.document["limits"].place(),
            fmt::format("method {} needs a convex model, but the gross limit {} is not: device {} "
                        "could meet it by giving and taking at once",
                        method, quote(limit.name), quote(system.devices[pair.device].name)),
            "Use method central, or give the gross sum only an upper bound and positive weights.");
      }
    }
  }
}

}  // namespace netwatt
