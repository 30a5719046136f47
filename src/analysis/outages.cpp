#include "analysis/outages.hpp"

#include <cmath>

#include "base/tidy.hpp"

namespace netwatt {

OutageEffect effect_of(const Assembly& assembly, const OutageRow& row, std::span<const double> x) {
  const std::vector<int>& devices = assembly.system().security->devices;
  const MonitoredFlow& line = assembly.windows[row.window].monitored[row.line];
  const MonitoredFlow& lost = assembly.windows[row.window].monitored[row.outage];
  return {line.period, devices[lost.branch], devices[line.branch],
          tidy(x[line.flow] + row.factor * x[lost.flow]),
          tidy(x[row.direction > 0 ? line.forward : line.backward])};
}

void read_binding_outages(const Assembly& assembly, int window, const Solution& solution,
                          double noise, std::vector<OutageEffect>& binding) {
  const System& system = assembly.system();
  for (const OutageRow& row : assembly.outage_rows) {
    if (row.window != window) continue;
    OutageEffect effect = effect_of(assembly, row, solution.x);
    const double saving = -solution.row_dual[row.row] / system.discount[effect.period];
    const double reached =
        row.excess.at(solution.x) + 1e-5 * (effect.limit + std::abs(effect.flow));
    if (saving <= noise || reached < 0) continue;
    effect.price =
        tidy(saving / (assembly.windows[window].spec.weight * system.time.hours(effect.period)));
    binding.push_back(effect);
  }
}

std::optional<OutageEffect> worst_outage(const Assembly& assembly, const Slack& slack,
                                         std::span<const double> x) {
  const OutageRow* worst = nullptr;
  for (const OutageRow& row : assembly.outage_rows) {
    if (assembly.windows[row.window].monitored[row.line].overload != slack.variable) continue;
    if (worst == nullptr || row.excess.at(x) > worst->excess.at(x)) worst = &row;
  }
  if (worst == nullptr) return std::nullopt;
  return effect_of(assembly, *worst, x);
}

}  // namespace netwatt
