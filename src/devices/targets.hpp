#pragma once

#include <span>
#include <vector>

#include "netwatt/device.hpp"

namespace netwatt {

/// A device's `targets`: bounds on its state at given instants.
class Targets {
 public:
  /// The device's words for the state and its bounds.
  struct Names {
    Requirement requirement;
    Parameter low;
    Parameter high;
    const char* low_path;  ///< "targets.energy_min"
    const char* high_path;
  };
  struct Target {
    Seconds moment;
    double low;
    double high;
  };

  explicit Targets(const Names& names) : names_(names) {}

  void declare(Parameters& p);
  /// Refuses a target that lies outside `possible`.
  void prepare(Setup& setup, StateRange possible);

  bool empty() const { return targets_.empty(); }
  /// Those after `from` and up to `to`, in order.
  std::span<const Target> between(Seconds from, Seconds to) const;

  /// Requires the targets in period t. `at_end` is the state at its end, and `after(hours)` gives
  /// it within the period. Returns `range`, narrowed by the targets at the end.
  template <class After>
  StateRange write(Window& w, int t, Variable at_end, StateRange range, const After& after) const {
    if (empty()) return range;
    const Seconds start = w.time().start(t);
    for (const Target& target : between(start, w.time().end(t))) {
      if (target.moment == w.time().end(t)) {
        require(w, t, at_end, target.low, target.high);
        range = narrowed(range, target);
      } else {
        const double hours = static_cast<double>(target.moment - start) / 3600;
        require(w, t, after(hours), target.low, target.high);
      }
    }
    return range;
  }
  /// Requires, in the name of the targets, that `state` lies between two numbers.
  void require(Window& w, int t, const Expression& state, double low, double high) const;

 private:
  struct Written {
    Value at;
    double low = -unlimited;
    double high = unlimited;
  };

  static StateRange narrowed(StateRange range, const Target& target);
  void check(const Setup& setup, const Written& written, StateRange possible) const;

  const Names& names_;
  std::vector<Written> written_;
  std::vector<Target> targets_;
};

}  // namespace netwatt
