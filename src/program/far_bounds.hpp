#pragma once

#include <span>
#include <vector>

#include "program/program.hpp"

namespace netwatt {

/// Takes away, while it lives, the bounds that lie far beyond every other number of a program.
///
/// People write 1e9 for "no limit". An interior point heads for the middle of such a range, and
/// then loses the numbers that matter in the rounding errors of those that do not.
class FarBounds {
 public:
  /// Far is beyond the first gap of three orders of magnitude above `size` and above all that the
  /// program's bounds force to be nonzero.
  FarBounds(Program& program, double size);
  FarBounds(const FarBounds&) = delete;
  FarBounds& operator=(const FarBounds&) = delete;
  ~FarBounds();

  bool empty() const { return removed_.empty(); }
  /// The size of the nearest of them.
  double nearest() const { return nearest_; }
  bool hold_at(std::span<const double> x) const;

 private:
  struct Removed {
    double* place;
    double value;
    int index;
    bool of_row;
  };

  const Program& program_;
  std::vector<Removed> removed_;
  double nearest_ = unlimited;
};

}  // namespace netwatt
