#include "forecast/autoregression.hpp"

#include <algorithm>

#include "forecast/least_squares.hpp"

namespace netwatt {

// All regressions share the sums  S(lag, d) = Σ r(t − lag) r(t − lag + d)  over the same t. Those
// of one lag follow from those of the next by a term at each end, so the data are passed over once.
Autoregression Autoregression::fit(std::span<const double> residuals, int lags, int leads) {
  const int samples = static_cast<int>(residuals.size()) - lags - leads + 1;
  std::vector<double> sums(lags + leads);
  for (int t = 0; t < samples; ++t) add_multiple(sums, residuals[t], &residuals[t]);

  const auto rows = static_cast<std::size_t>(lags);
  std::vector<double> gram(rows * lags);
  std::vector<double> right(rows * leads);
  for (int lag = lags - 1, first = 0; lag >= 0; --lag, ++first) {
    for (int d = 0; d <= lag; ++d) gram[(lag - d) * rows + lag] = sums[d];
    std::copy_n(&sums[lag + 1], leads, &right[static_cast<std::size_t>(lag) * leads]);
    const std::span<double> still_needed = std::span(sums).first(lag + leads);
    add_multiple(still_needed, -residuals[first], &residuals[first]);
    add_multiple(still_needed, residuals[first + samples], &residuals[first + samples]);
  }
  return {lags, leads, solve_normal_equations(gram, lags, right)};
}

}  // namespace netwatt
