#pragma once

#include <optional>
#include <vector>

#include "devices/startup_cost.hpp"
#include "netwatt/device.hpp"

namespace netwatt {

/// Unit commitment: when a unit runs, what its starts and stops cost, and its minimum times.
///
/// With u(t) = 1 while it is on, v(t) = 1 for a start and w(t) = 1 for a stop:
///
///     u(t) − u(t − 1) = v(t) − w(t)
///     Σ v(s) ≤ u(t)        over the periods s that began less than min_up before t
///     Σ w(s) ≤ 1 − u(t)    over the periods s that began less than min_down before t
///
/// This is the three-binary formulation. Its rows describe the convex hull of one unit's schedules:
/// Rajan and Takriti, "Minimum up/down polytopes of the unit commitment problem with start-up
/// costs".
///
/// It remembers two whole numbers: `on`, and `hold`, for how many more ticks it may not switch.
/// A tick is the longest time that divides every period, so with even steps it is one period.
class Commitment {
 public:
  using Mode = UnitMode;

  void declare(Parameters& fields);
  void prepare(const Setup& setup);
  /// Returns the mode in each of the window's periods.
  std::vector<Mode> write(Window& w) const;
  void summarise(Record& record) const;

  bool initially_on() const { return on_init_; }
  /// Whether a unit that starts in period `start` must still run in period t.
  bool outlasts(const Timeline& time, int start, int t) const {
    return ticks(time, start, t) < up_ticks_;
  }
  bool ramps_from_min() const { return ramps_from_min_; }
  std::optional<double> startup_max() const { return startup_max_; }
  std::optional<double> shutdown_max() const { return shutdown_max_; }

 private:
  double ticks(const Timeline& time, int first, int last) const;
  double longest_hold() const { return up_ticks_ > down_ticks_ ? up_ticks_ : down_ticks_; }
  /// Σ weight × `event` over the periods before `end` that began less than `hold` ticks before
  /// `period` does. The weight is one, or with `by_ticks_left` what remains of `hold`.
  Expression recent(const Window& w, const std::vector<Mode>& modes, Variable Mode::*event,
                    double hold, int period, bool by_ticks_left) const;
  void keep_incoming_hold(Window& w, int t, const Mode& mode, const Expression& hold) const;
  Expression hold_left_over(Window& w, const Expression& hold) const;

  StartupCost startup_cost_;
  double shutdown_cost_ = 0;
  double min_up_ = 0;
  double min_down_ = 0;
  bool must_run_ = false;
  bool ramps_from_min_ = false;
  bool on_init_ = false;
  double time_init_ = unlimited;
  std::optional<double> startup_max_;
  std::optional<double> shutdown_max_;
  Report on_;

  Seconds origin_ = 0;
  Seconds tick_ = 1;
  double up_ticks_ = 0;
  double down_ticks_ = 0;
  double initial_hold_ = 0;
};

}  // namespace netwatt
