// The output p and reserve r of a generator that can be off, in a tight formulation.
//
// With u, v and w for on, start and stop, ramps RU and RD per period, and the limits SU in the
// period of a start and SD in the one before a stop:
//
//     p(t) ≥ P_min u(t)
//     p(t) ≤ P_max u(t) − Σ_i (P_max − SU − i RU)⁺ v(t − i) − Σ_j (P_max − SD − j RD)⁺ w(t + 1 + j)
//     p(t) − p(t − 1) ≤ RU (u(t) − v(t)) + SU v(t) − P_min w(t)
//     p(t − 1) − p(t) ≤ RD (u(t) − v(t)) + SD w(t) − P_min v(t)
//
// The sums reach as far as the minimum time on lets only one of their events happen. The same
// ceiling, with a corner of the cost curve for P_max, bounds the output below that corner. Reserve
// always counts under P_max and SU; if it shares the ramp, it also counts under RU and SD.
//
// With whole decisions these rows say no more than the plain limits, but their relaxation is far
// closer. Knueven, Ostrowski and Watson, "On mixed-integer programming formulations for the unit
// commitment problem", who take the ceilings from Gentile, Morales-España and Ramos and from Pan
// and Guan, and the ramps from Damcı-Kurt, Küçükyavuz, Rajan and Atamtürk.

#pragma once

#include <span>
#include <vector>

#include "devices/commitment.hpp"
#include "devices/ramps.hpp"

namespace netwatt {

struct UnitRatings {
  Series power_min;
  Series power_max = unlimited;
  Ramps ramps;
  bool reserve_shares_ramp = false;
};

/// Writes those rows for one window.
class UnitLimits {
 public:
  UnitLimits(Window& window, const UnitRatings& ratings, const Commitment& commitment);

  Variable on(int t) const { return mode(t).on; }
  /// Bounds on min(output, level), none of them above level × on.
  std::vector<Expression> ceilings(int t, double level) const;
  void write_range(int t, Variable output, const Expression& reserve) const;
  void write_ramps(int t, const Expression& before, Variable output,
                   const Expression& reserve) const;
  /// For the output plus reserve in the period before the window.
  void write_first_stop(const Expression& raised_before) const;

 private:
  // How far a start or a stop in some period lowers a ceiling.
  struct Cut {
    int period;
    double depth;
  };

  const UnitMode& mode(int t) const { return modes_[t - w_.first()]; }
  std::vector<Cut> start_cuts(int t, double level, bool follows_ramp) const;
  std::vector<Cut> stop_cuts(int t, double level, bool with_reserve) const;
  std::vector<Expression> combine(int t, double level, std::span<const Cut> starts,
                                  std::span<const Cut> stops) const;

  Window& w_;
  const UnitRatings& ratings_;
  const Commitment& commitment_;
  std::vector<UnitMode> modes_;
  bool is_steady_;  // Its range is the same in every period.
};

}  // namespace netwatt
