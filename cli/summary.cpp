#include "summary.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace netwatt::cli {
namespace {

constexpr std::size_t most_rows = 12;

void append_devices(std::string& out, const Result& result) {
  out += fmt::format("\n{:<24}{:>14}{:>14}{:>14}\n", "device", result.units.spell("takes {energy}"),
                     "cost", "pays");
  for (std::size_t d = 0; d < std::min(result.devices.size(), most_rows); ++d) {
    const DeviceLayout& device = result.devices[d];
    double energy = 0;
    for (const std::string& terminal : device.terminals) {
      const std::vector<double>& power = result.power[terminal];
      for (int t = 0; t < result.time.size(); ++t) energy += power[t] * result.time.hours(t);
    }
    out += fmt::format("{:<24}{:>14.2f}{:>14.2f}{:>14.2f}\n", device.name, energy,
                       result.device_cost[device.name], result.payment[device.name]);
  }
  if (result.devices.size() > most_rows) {
    out += fmt::format("and {} more\n", result.devices.size() - most_rows);
  }
}

}  // namespace

std::string summary_of(const Result& result) {
  std::string out = result.name.empty() ? "" : result.name + '\n';
  out += fmt::format("{}: cost {:.6g} {} over {} periods\n", to_string(result.status), result.cost,
                     result.units.currency, result.time.size());
  append_devices(out, result);
  return out;
}

}  // namespace netwatt::cli
