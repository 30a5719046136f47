#pragma once

#include <span>
#include <vector>

namespace netwatt {

/// A separate regression for each lead time on the last values of a series about zero:
/// r(t + lead) ≈ Σ weight[lag][lead − 1] × r(t − lag).
struct Autoregression {
  /// `residuals` has no gaps, and at least `lags + leads` values.
  static Autoregression fit(std::span<const double> residuals, int lags, int leads);

  int lags = 0;
  int leads = 0;
  std::vector<double> weights;  ///< By lag, then lead.
};

}  // namespace netwatt
