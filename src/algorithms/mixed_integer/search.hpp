#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algorithms/mixed_integer/repair.hpp"
#include "base/deadline.hpp"

namespace netwatt {

struct SearchSettings {
  Deadline deadline;
  int threads = 1;
  std::optional<double> gap;  ///< See `RunOptions::gap`.
  std::function<void(const Progress&)> progress;
  ConvexSolve solve;   ///< Ends at the deadline.
  ConvexSolve finish;  ///< Does not: decisions found in time still need their prices.
};

/// Whether `relaxed` may differ from the answer for a reason that a search can remove.
bool needs_search(const Assembly& assembly, const Solution& relaxed);

/// Replaces the relaxed program's `solution`, which is usable or unbounded, by the best physical
/// plan with whole decisions. Its duals are those of the convex program with the decisions fixed.
/// The program is left as it was. Returns warnings.
std::vector<std::string> search_decisions(Assembly& assembly, const SearchSettings& settings,
                                          Solution& solution);

}  // namespace netwatt
