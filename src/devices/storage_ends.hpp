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
  double initial() const { return initial_; }
  /// The energy before the window, and for a cyclic store the level to come back to.
  struct Opening {
    Expression energy;
    Expression cycle_level;
  };
  Opening open(Window& w) const;
  void close(Window& w, const Opening& opening, const Expression& energy, StateRange range) const;

 private:
  double initial_ = 0;
  Value written_final_;
  std::optional<double> final_;
  double final_min_ = -unlimited;
  double final_max_ = unlimited;
  double final_value_ = 0;
  bool cyclic_ = false;
};

}  // namespace netwatt
