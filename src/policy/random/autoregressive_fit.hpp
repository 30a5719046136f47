#pragma once

#include <vector>

#include "policy/random/random_table.hpp"

namespace netwatt {

/// Consecutive past periods of some columns.
struct PastRows {
  std::vector<std::vector<double>> columns;  ///< NaN is a gap.
  std::vector<int> season_of;                ///< By row.
  int seasons = 1;
};

/// Fits each column, season by season, to its own last `lags` values. Each row of the history gives
/// one outcome of all columns together, which keeps their correlation. A season with too few
/// complete rows gets no outcomes.
///
/// A column that is never negative is  ε × (c + Σ φ x)  with c, φ, ε ≥ 0 and a mean ε of 1, and so
/// stays that way: Shapiro, Tekaya, da Costa and Soares, "Risk neutral and risk averse Stochastic
/// Dual Dynamic Programming method". Any other is  c + Σ φ x + ε.
std::vector<Season> fit_autoregression(const PastRows& history, int lags);

}  // namespace netwatt
