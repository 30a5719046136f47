#pragma once

#include <optional>
#include <vector>

#include "base/grid_graph.hpp"
#include "netwatt/parameters.hpp"

namespace netwatt {

struct System;

/// The `security` section, with the grid that it protects. Its nodes are the system's nets.
struct Security {
  void declare(Parameters& p);

  Value outages = "all";
  double limit_factor = 1;
  std::optional<double> overload_cost;
  Value reference;

  /// The lines with a reactance, and those without that may fail.
  std::vector<Branch> branches;
  std::vector<int> devices;    ///< By branch.
  int outages_checked = 0;     ///< With every line in service.
  std::vector<int> splitting;  ///< The devices that are listed, but whose loss splits their grid.
  std::optional<int> reference_net;
};

/// Reads the `security` section, after the devices.
void read_security(const Value& section, System& system);

/// Once the devices are prepared: refuses those whose part in the power flow is unknown.
void check_security(const System& system);

/// Throws if the model has that section, which `method` cannot honour.
void refuse_security(const System& system, std::string_view method);

}  // namespace netwatt
