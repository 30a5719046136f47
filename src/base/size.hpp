#pragma once

#include <string>

#include "netwatt/error.hpp"
#include "netwatt/series.hpp"

namespace netwatt {

/// A run counts as its hours over these, in years.
inline constexpr double hours_of_sizing_year = 8760;

/// How much of something to build: one decision for the whole run and all scenarios.
struct Size {
  /// Whether there is nothing to decide. The parameters that use it are then plain numbers.
  bool is_fixed() const { return min == max; }
  double unit_cost() const { return cost + annuity; }
  double yearly_cost(double amount) const {
    return unit_cost() * amount + (amount > 0 ? fixed_cost : 0);
  }

  std::string name;
  Place place;
  int index = 0;   ///< In the system's list.
  double min = 0;  ///< Like `max`, a multiple of any step.
  double max = unlimited;
  double step = 0;  ///< 0 if it is continuous.
  double existing = 0;
  double cost = 0;     ///< Of a unit for a year, apart from the annuity.
  double capital = 0;  ///< Of a unit.
  double annuity = 0;  ///< Of a unit's capital.
  double fixed_cost = 0;
  bool is_overruled = false;  ///< `fixed_sizes` names it.
  const char* unit = "";      ///< That of a parameter which equals it, if there is one.
  int devices = 0;            ///< How many use it. They share its cost equally.
};

/// A parameter of a device that is a multiple of a size.
struct SizeUse {
  const Size* size;
  int index;  ///< In the system's list.
  const char* parameter;
  std::string owner;  ///< "device 'battery'"
  Place place;
  bool bears_cost;  ///< It is the device's first use of this size.
};

/// The series times a number of at least 0, without any size that it had.
Series scaled(Series series, double factor);

}  // namespace netwatt
