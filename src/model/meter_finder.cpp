#include "model/meter_finder.hpp"

#include <algorithm>
#include <string>

namespace netwatt {
namespace {

// "homes/h1/" for "homes/h1/battery", "homes/" for that, and then "".
std::string_view enclosing_group(std::string_view name) {
  return name.substr(0, name.substr(0, name.size() - 1).rfind('/') + 1);
}

}  // namespace

MeterFinder::MeterFinder(const System& system) {
  const auto is_grid_tie = [](const DeviceEntry& entry) { return entry.type->name == "grid_tie"; };
  const bool has_grid_tie = std::ranges::any_of(system.devices, is_grid_tie);
  for (int index = 0; index < std::ssize(system.devices); ++index) {
    const DeviceEntry& entry = system.devices[index];
    if (entry.type->role != DeviceRole::meter || entry.terminals() != 1) continue;
    by_name_.emplace(entry.name, index);
    // A feeder stands in only where there is no other meter.
    if (has_grid_tie && !is_grid_tie(entry)) continue;
    all_.push_back(index);
    by_group_[enclosing_group(entry.name)].push_back(index);
  }
}

std::vector<int> MeterFinder::candidates(std::string_view device, std::string_view name) const {
  std::string_view group = device;
  do {
    group = enclosing_group(group);
    if (name.empty()) {
      if (const auto found = by_group_.find(group); found != by_group_.end()) return found->second;
    } else if (const auto found = by_name_.find(std::string(group) + std::string(name));
               found != by_name_.end()) {
      return {found->second};
    }
  } while (!group.empty());
  return name.empty() ? all_ : std::vector<int>();
}

}  // namespace netwatt
