#pragma once

#include <optional>

#include "model/sections.hpp"

namespace netwatt {

/// The `policy` section.
struct PolicySettings {
  static PolicySettings read(const Value& section);
  void declare(Parameters& parameters);

  int iterations = 500;
  int forward_paths = 4;
  int stall_iterations = 20;
  double stall_tolerance = 1e-6;
  std::optional<double> gap;
  int paths = 1000;
  int seed = 1;
  int grid = 0;  ///< 0 chooses by the number of states.
  Risk risk;

  bool iterations_given = false;
  bool paths_given = false;
  Value section;

 private:
  Value written_risk_;
};

/// The `policy` section, in the form of `describe_parameters`.
Value describe_policy_section();

}  // namespace netwatt
