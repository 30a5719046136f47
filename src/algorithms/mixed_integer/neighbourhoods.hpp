#pragma once

#include <span>
#include <vector>

#include "algorithms/mixed_integer/master.hpp"

namespace netwatt {

/// Bounds a linear plan's cost, and proposes directions, by looking only around its breaches.
///
/// Over a year, negative prices come in spells that hardly affect each other, yet one search would
/// try every combination of their alternatives. Here the variables within some rows' distance of a
/// breach form neighbourhoods. The rows that leave them are replaced by their prices in the relaxed
/// solution. That is a Lagrangian relaxation, in which each neighbourhood is solved by itself.
class Neighbourhoods {
 public:
  struct Proposal {
    double bound = -unlimited;
    Decisions decisions;
    bool complete = false;  ///< Whether every neighbourhood was solved to the gap.
  };

  /// `breached` are positions in the assembly's exclusions.
  Neighbourhoods(const Assembly& assembly, std::span<const int> breached, int distance);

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
                 Assembly& copy) const;
  /// The bound is that on the rise in cost over the relaxed solution.
  Proposal solve_part(const Part& part, const ImpliedBounds& bounds, std::span<const double> costs,
                      const Solution& relaxed, const HighsSettings& settings) const;

  const Assembly& assembly_;
  std::vector<Part> parts_;
  std::vector<int> position_;  // Of each variable in its part; -1 if it is in none.
  std::vector<bool> is_kept_;  // Whether each row lies within a part.
};

}  // namespace netwatt
