#pragma once

#include <map>
#include <string_view>
#include <vector>

#include "model/system.hpp"

namespace netwatt {

/// Finds the meter that a device refers to.
class MeterFinder {
 public:
  explicit MeterFinder(const System& system);

  /// The meter called `name`, looked for in the device's own group first and then in those around
  /// it. Without a name, all meters of the nearest such group that has any, or else of the model.
  std::vector<int> candidates(std::string_view device, std::string_view name) const;
  const std::vector<int>& all() const { return all_; }

 private:
  std::vector<int> all_;
  std::map<std::string_view, int> by_name_;
  std::map<std::string_view, std::vector<int>> by_group_;
};

}  // namespace netwatt
