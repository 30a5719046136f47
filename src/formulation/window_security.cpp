// What a line needs in the program before any row for an outage is written.

#include "formulation/window_writer.hpp"

namespace netwatt {

// The limits are fixed variables of the line rather than bounds of the later rows, so that they are
// named, and valued, like any other of its limits.
void WindowWriter::monitor(int period, Variable flow, const OutageLimits& limits) {
  if (device_->branch < 0) return;
  const Security& security = *system_->security;
  const double factor = limits.takes_factor ? security.limit_factor : 1;
  const auto hold = [&](Bound limit) {
    if (limit.value == unlimited) return -1;
    const double most = factor * limit.most();
    if (!limit.is_size()) return variable("outage_limit", period, most, {most, limit.name}).index;
    const Variable sized = variable("outage_limit", period, -unlimited, most);
    equate("outage_limit", period, sized, factor * amount(limit));
    return sized.index;
  };
  MonitoredFlow monitored{.branch = device_->branch,
                          .period = period,
                          .flow = flow.index,
                          .takes_factor = limits.takes_factor,
                          .in_service = limits.in_service};
  if (security.branches[device_->branch].reactance) {
    monitored.forward = hold(limits.forward);
    monitored.backward = limits.backward ? hold(*limits.backward) : monitored.forward;
  }
  const bool has_limit = monitored.forward >= 0 || monitored.backward >= 0;
  if (has_limit && security.overload_cost) {
    const Variable overload = variable("overload", period, 0, unlimited);
    cost(period, hours(period) * *security.overload_cost * overload, "overload");
    monitored.overload = overload.index;
  } else if (has_limit && plan_->elastic) {
    const Bound limit = monitored.forward >= 0 ? limits.forward : *limits.backward;
    monitored.overload = slack(Breach::limit, {"flow after an outage", unit::power}, period,
                               {limit.is_size() ? 0 : factor * limit.value, limit.name}, false)
                             .index;
  }
  written_->monitored.push_back(monitored);
}

}  // namespace netwatt
