#pragma once

#include "model/sections.hpp"

namespace netwatt {

/// The `control` section.
struct ControlSettings {
  static ControlSettings read(const Value& section);
  void declare(Parameters& parameters);
  bool plans_to_end() const { return horizon_hours == unlimited; }

  double horizon_hours = unlimited;
  double execute_hours = 0;  ///< 0 is one period.
  int scenarios = 1;
  int seed = 1;
  Risk risk;

 private:
  Value written_horizon_;
  Value written_risk_;
};

/// The keys of the `control` section, and of an entry of `forecasts`, for the schema.
Value describe_control_section();
Value describe_forecast_entry();

}  // namespace netwatt
