#pragma once

namespace netwatt::dense {

/// Stands in for a missing bound, so that every basis is dual feasible. No answer may rest on it.
inline constexpr double far = 1e9;
inline constexpr double primal_tolerance = 1e-9;
/// As a share of a value that is too large for that tolerance.
inline constexpr double primal_rounding = 1e-13;
inline constexpr double dual_tolerance = 2e-8;
/// A smaller entry of the pivot row is taken for 0.
inline constexpr double least_pivot = 1e-9;

}  // namespace netwatt::dense
