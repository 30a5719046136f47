#pragma once

#include <optional>
#include <vector>

#include "devices/commitment.hpp"
#include "devices/ramps.hpp"
#include "netwatt/device.hpp"

namespace netwatt {

/// Equipment that is off, or runs within one of some ranges of power: a semi-continuous variable.
/// With z(k) = 1 for the range in use,
///
///     Σ low(k) z(k) ≤ p ≤ Σ high(k) z(k),   Σ z(k) ≤ 1.
///
/// The z are a `BuiltInWindow::choice`, so they become whole only where a plan would otherwise fall
/// between the ranges. With a `commitment` their sum is the `on` of a `Commitment`, which adds
/// minimum times and the costs of starts and stops.
class OnOff {
 public:
  /// The keys `power_min`, `power_ranges` and `commitment`.
  void declare(Parameters& p);
  void declare_ramps(Parameters& p) { ramps_.declare(p); }
  /// `otherwise_most` is a power that the device cannot exceed even without a `power_max`.
  void prepare(Setup& setup, const Series& power_max, double otherwise_most = unlimited);
  void summarise(Record& record) const;

  bool can_be_off() const { return is_committed_ || !ranges_.empty() || !power_min_.is(0); }
  bool is_committed() const { return is_committed_; }

  /// Writes one window. For each period in turn, call `limit` and then `close`.
  class Writer {
   public:
    Writer(const OnOff& rules, Window& window);

    /// Keeps `power`, whose upper bound is `most`, off or within a range. If the device can run for
    /// only a `share` of the period, the ranges shrink with it. Returns 1 while it runs, else 0.
    Expression limit(int t, Variable power, double most, double share = 1);
    /// `power` is the sum of those limited in this period. If there were none, the device is off.
    void close(int t, const Expression& power, StateRange range);

   private:
    const Commitment::Mode& mode(int t) const { return modes_[t - window_.first()]; }

    const OnOff& rules_;
    Window& window_;
    std::vector<Commitment::Mode> modes_;
    std::optional<Expression> before_;
    int last_limited_ = -1;
  };

 private:
  void read_ranges(const Setup& setup);
  double least(const Window& w, int t) const;

  Series power_min_;
  Value written_ranges_;
  std::vector<StateRange> ranges_;
  double highest_ = unlimited;
  bool is_committed_ = false;
  Commitment commitment_;
  Ramps ramps_;
};

}  // namespace netwatt
