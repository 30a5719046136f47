#pragma once

#include <span>
#include <vector>

namespace netwatt {

/// Predicts a series r with mean zero from its last values, with a regression of its own for each
/// lead time:
///
///     r(t + lead) ≈ Σ_lag weight[lag][lead − 1] × r(t − lag),    lag = 0 … lags − 1
///
/// The weights are those of least squares over the past. This is the direct multi-step
/// autoregressive (AR) forecast. Unlike an iterated one, it feeds no forecast into the next, so a
/// poor model of one step does not compound. All leads share one matrix of normal equations, which
/// is factorised once. See Marcellino, Stock and Watson, "A comparison of direct and iterated
/// multistep AR methods for forecasting macroeconomic time series".
struct Autoregression {
  /// `residuals` has no gaps, and at least `lags + leads` values.
  static Autoregression fit(std::span<const double> residuals, int lags, int leads);

  int lags = 0;
  int leads = 0;
  std::vector<double> weights;  ///< By lag, then lead.
};

}  // namespace netwatt
