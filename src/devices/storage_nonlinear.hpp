#pragma once

#include <optional>

#include "netwatt/device.hpp"

namespace netwatt {

/// A battery that heats up, works badly when nearly full or empty, and slows down near its ends:
/// equations 3.8 and 3.9 of Braun, "Hierarchical distributed optimization and predictive control of
/// a smart grid".
class StorageNonlinear {
 public:
  /// What it needs to know of the store.
  struct Store {
    Series energy_max;
    Series charge_max;
    Series discharge_max;
    double charge_efficiency = 1;
    double discharge_efficiency = 1;
  };

  void declare(Parameters& p);
  void prepare(Setup& setup, const Store& store);
  /// Writes the limits of a period that starts with `energy`. Returns the power lost in it.
  Expression write(Window& w, int t, Variable charge, Variable discharge,
                   const Expression& energy) const;

 private:
  Store store_;
  double heating_ = 0;
  double near_empty_ = 0;
  double near_full_ = 0;
  std::optional<double> charge_taper_;
  std::optional<double> discharge_taper_;
};

}  // namespace netwatt
