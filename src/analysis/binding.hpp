#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formulation/assembly.hpp"
#include "netwatt/result.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// A named bound that holds a solution back.
struct ActiveBound {
  const Label* label;
  const char* parameter;
  double value;
  double worth;  ///< The size of its dual.
  /// The parameter is both a floor and this ceiling, so raising it also has a price.
  bool is_also_floor;
};

/// "homes/*/car" for every copy in a fleet, whose alike limits would crowd out all others.
std::string common_name(std::string_view device);

/// Empty if the assembly has no labels. A lower bound of zero is no limit that anybody could lift.
std::vector<ActiveBound> active_bounds(const Assembly& assembly, const Solution& solution);

/// The most valuable of them, summed over periods and scenarios.
std::vector<BindingLimit> binding_limits(const Assembly& assembly, const Solution& solution);

}  // namespace netwatt
