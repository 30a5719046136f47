#pragma once

#include <optional>

#include "devices/commitment.hpp"
#include "netwatt/device.hpp"

namespace netwatt {

/// How fast a power p may change. With u = 1 while a unit is on, v = 1 for a start and w = 1 for a
/// stop:
///
///     p(t) − p(t − 1) ≤ ramp_up × h × (u − v) + the limit at a start × v
///     p(t − 1) − p(t) ≤ ramp_down × h × (u − v) + the limit at a stop × w
///
/// Without commitment, u is 1 and v and w are 0. It remembers the last power as `output`.
class Ramps {
 public:
  /// A device that leaves this out still keeps `startup_max` and `shutdown_max`.
  void declare(Parameters& p);
  /// `highest_minimum` and `highest` are the largest power_min and power_max of any period.
  void prepare(const Setup& setup, const Commitment& commitment, double highest_minimum,
               double highest);

  bool has_rates() const { return up_.value != unlimited || down_.value != unlimited; }
  /// Whether any limit ties a period's power to the one before.
  bool applies() const { return has_rates() || startup_max_ || shutdown_max_; }
  /// The power before the window; empty if the start is free.
  std::optional<Expression> before(Window& w) const;

  /// They can be sizes only without commitment.
  Bound up() const { return up_; }
  Bound down() const { return down_; }
  double highest() const { return highest_; }
  /// The most power in a period t that has a start, and whose power_min is `least`.
  double start_limit(const Window& w, int t, double least) const;
  /// The most power in the period before a stop in period t, alone or together with a reserve.
  double stop_limit(const Window& w, int t, bool with_reserve = false) const;

  /// Limits the `rise` into period t of a unit that is always on.
  void write(Window& w, int t, const Expression& rise) const;
  /// Likewise with commitment. `least` is the period's power_min.
  void write(Window& w, int t, const Expression& rise, const Commitment::Mode& mode,
             double least) const;
  /// Its two halves.
  void write_rise(Window& w, int t, const Expression& rise, const Commitment::Mode& mode,
                  double least) const;
  void write_fall(Window& w, int t, const Expression& fall, const Commitment::Mode& mode) const;

 private:
  void keep(Window& w, int t, const Expression& change, const Commitment::Mode& mode, Bound ramp,
            double limit, Variable event) const;

  Bound up_{unlimited, "ramp_up"};
  Bound down_{unlimited, "ramp_down"};
  std::optional<double> initial_;
  std::optional<double> startup_max_;
  std::optional<double> shutdown_max_;
  bool from_min_ = false;
  double highest_minimum_ = 0;
  double highest_ = 0;
};

}  // namespace netwatt
