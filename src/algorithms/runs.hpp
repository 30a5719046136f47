#pragma once

#include <functional>
#include <optional>
#include <span>

#include "formulation/assembly.hpp"

namespace netwatt {

/// The least bound under which a plan can keep the variables of all these steps: zero, give or take
/// a solver's noise, or else `unlimited`. Empty if that cannot be found out.
using RunTest = std::function<std::optional<double>(std::span<const RunStep>)>;

/// Finds how long each run of `stay_islanded` can last, the earliest run first, and bounds its
/// variables accordingly. A run that can be kept for some time can be kept for less, so bisection
/// is exact. Returns false if a test fails.
bool hold_longest_runs(Assembly& assembly, const RunTest& test);

}  // namespace netwatt
