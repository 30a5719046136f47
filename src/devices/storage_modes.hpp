#pragma once

#include "netwatt/device.hpp"

namespace netwatt {

/// A store that rests, charges or discharges, with a least power each way and a loss while it runs.
/// With u = 1 while it charges and v = 1 while it discharges, which are a `BuiltInWindow::choice`:
///
///     charge_min u ≤ charge ≤ charge_max u,   discharge_min v ≤ discharge ≤ discharge_max v,
///     loss = running_loss (u + v),   u + v ≤ 1.
class StorageModes {
 public:
  /// One direction in one period.
  struct Flow {
    Variable power;
    Bound most;
  };

  void declare(Parameters& p);
  void prepare(const Setup& setup, const Series& charge_max, const Series& discharge_max,
               const Series& energy_max, bool runs_one_way);
  bool is_given() const { return !charge_min_.is(0) || !discharge_min_.is(0) || loss_ > 0; }
  double running_loss() const { return loss_; }

  /// Returns the power that the cells lose.
  Expression write(Window& w, int t, const Flow& charge, const Flow& discharge) const;

 private:
  Series charge_min_;
  Series discharge_min_;
  double loss_ = 0;
};

}  // namespace netwatt
