// Preventive N-1 security, as in security-constrained economic dispatch and unit commitment.
//
// For each period, each line l, each outage k and each direction σ = ±1,
//
//   σ (f_l + d_lk f_k) ≤ limit_l + overload_l,
//
// with the outage factors d. Of these millions of rows a few dozen bind. They are written by
// constraint generation: in each round, the worst outage of each line that is overloaded.
//
// Alsaç and Stott, "Optimal load flow with steady-state security"; Xavier, Qiu, Wang and
// Thimmapuram, "Transmission constraint filtering in large-scale security-constrained unit
// commitment".

#pragma once

#include <map>
#include <span>
#include <vector>

#include "algorithms/outages/outage_factors.hpp"
#include "formulation/assembly.hpp"
#include "program/overlay.hpp"

namespace netwatt {

/// Serves the plans of one system, and keeps the factors of its grid from one to the next.
class OutageScreen {
 public:
  /// Adds rows that `solution` breaks, and returns whether there were any. Its `x` may be a ray.
  /// Rows that it only touches are added too, with a dual of zero, as they bear on the prices.
  bool add_broken_rows(const Assembly& assembly, Overlay& held, int threads, Solution& solution);

 private:
  // A period of a window. Each branch in service has its place in the window's `monitored`.
  struct Moment {
    int window;
    std::vector<int> flows;
  };
  using Topology = std::vector<bool>;  // Whether each branch is in service.

  const OutageFactors& factors_of(const System& system, const Topology& topology, int threads);
  std::vector<std::pair<OutageRow, bool>> find_critical(const Assembly& assembly,
                                                        const OutageFactors& factors,
                                                        std::span<const Moment> moments,
                                                        std::span<const double> x,
                                                        int threads) const;

  std::map<Topology, OutageFactors> factors_;
};

/// Adds the row for the window, line, outage, factor and direction in `row`.
void add_outage_row(const Assembly& assembly, OutageRow row, Overlay& held);

}  // namespace netwatt
