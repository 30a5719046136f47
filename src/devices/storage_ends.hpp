#pragma once

#include <optional>

#include "netwatt/device.hpp"

namespace netwatt {

/// Where a store's energy starts, and where it must be or what it is worth when a plan ends.
class StorageEnds {
 public:
  void declare(Parameters& p);
  void prepare(Setup& setup, const Series& energy_min, const Series& energy_max);

  bool is_cyclic() const { return cyclic_; }
  Bound start() const { return start_; }
  /// The start, or the least that a size can make it.
  double initial() const { return start_.least(); }
  /// The energy before the window, and for a cyclic store the level to come back to.
  struct Opening {
    Expression energy;
    Expression cycle_level;
  };
  Opening open(Window& w) const;
  /// How fast the store's energy can change.
  struct Rates {
    const Series& charge_max;
    const Series& discharge_max;
    const Series& drain;
    double charge_efficiency;
    double discharge_efficiency;
    double leakage;
  };
  void close(Window& w, const Opening& opening, const Expression& energy, StateRange range,
             const Rates& rates) const;

 private:
  void keep_in_reach(Window& w, const Expression& energy, StateRange range,
                     const Rates& rates) const;

  Bound start_ = 0;
  Bound final_floor_ = -unlimited;  // Unless it is a size, it is `final_min_` or `final_`.
  Value written_final_;
  std::optional<double> final_;
  double final_min_ = -unlimited;
  double final_max_ = unlimited;
  double final_value_ = 0;
  bool cyclic_ = false;
};

}  // namespace netwatt
