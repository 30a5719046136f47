// Lagrangian decomposition around the places where complementarity is breached.
//
// Over a year, negative prices come in spells that hardly affect each other, yet one search would
// try every combination of their alternatives. Here the variables within some periods of a
// breach form neighbourhoods. The rows  B x = b  that leave them are priced at the relaxed
// solution's duals y:
//
//   L(y) = y·b + Σ over neighbourhoods of  min (c − Bᵀy)·x   ≤   the least cost of a physical plan.
//
// Each minimum is a small mixed-integer program, and their directions together propose a plan.
//
// Geoffrion, "Lagrangean relaxation for integer programming".

#pragma once

#include <span>
#include <vector>

#include "algorithms/mixed_integer/master.hpp"

namespace netwatt {

/// Bounds a linear plan's cost, and proposes directions, by looking only around its breaches.
class Neighbourhoods {
 public:
  struct Proposal {
    double bound = -unlimited;
    Decisions decisions;
    bool complete = false;  ///< Whether every neighbourhood was solved to the gap.
  };

  /// `breached` are positions in the problem's exclusions, and `distance` counts periods.
  Neighbourhoods(const Problem& problem, std::span<const int> breached, int distance);

  int size() const { return static_cast<int>(parts_.size()); }
  Proposal solve(const ImpliedBounds& bounds, const Solution& relaxed,
                 const HighsSettings& settings, int threads) const;

 private:
  struct Part {
    std::vector<int> variables;
    std::vector<int> rows;
    std::vector<int> exclusions;
  };

  void copy_part(const Part& part, const ImpliedBounds& bounds, std::span<const double> costs,
                 Problem& copy) const;
  /// The bound is that on the rise in cost over the relaxed solution.
  Proposal solve_part(const Part& part, const ImpliedBounds& bounds, std::span<const double> costs,
                      const Solution& relaxed, const HighsSettings& settings) const;

  const Problem& problem_;
  std::vector<Part> parts_;
  std::vector<int> position_;  // Of each variable in its part; -1 if it is in none.
  std::vector<bool> is_kept_;  // Whether each row lies within a part.
};

}  // namespace netwatt
