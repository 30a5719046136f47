#include "policy/random/autoregressive_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace netwatt {
namespace {

// Least squares by descent along one coefficient at a time, which keeps their floor with ease.
// The last coefficient is the constant.
std::vector<double> regress(const std::vector<double>& column, const std::vector<int>& rows,
                            int lags, double floor) {
  const int size = lags + 1;
  std::vector gram(size, std::vector<double>(size));
  std::vector<double> right(size);
  for (const int row : rows) {
    const auto regressor = [&](int k) { return k == lags ? 1 : column[row - 1 - k]; };
    for (int i = 0; i < size; ++i) {
      right[i] += regressor(i) * column[row];
      for (int k = 0; k < size; ++k) gram[i][k] += regressor(i) * regressor(k);
    }
  }
  std::vector<double> fitted(size);
  constexpr int most_sweeps = 200'000;
  bool moved = true;
  for (int sweep = 0; sweep < most_sweeps && moved; ++sweep) {
    moved = false;
    for (int i = lags; i >= 0; --i) {
      if (gram[i][i] == 0) continue;
      const double explained =
          std::inner_product(fitted.begin(), fitted.end(), gram[i].begin(), 0.0);
      const double better = std::max(floor, fitted[i] + (right[i] - explained) / gram[i][i]);
      moved = moved || std::abs(better - fitted[i]) * gram[i][i] > 1e-13 * std::abs(right[i]);
      fitted[i] = better;
    }
  }
  return fitted;
}

void add_column(const std::vector<double>& column, const std::vector<int>& rows, int lags,
                Season& season) {
  const bool is_signed = std::any_of(column.begin(), column.end(), [](double x) { return x < 0; });
  const std::vector<double> fitted = regress(column, rows, lags, is_signed ? -unlimited : 0);
  std::vector<double> errors;
  for (const int row : rows) {
    double expected = fitted[lags];
    for (int k = 0; k < lags; ++k) expected += fitted[k] * column[row - 1 - k];
    errors.push_back(is_signed      ? column[row] - expected
                     : expected > 0 ? column[row] / expected
                                    : 1);
  }
  const double mean =
      std::accumulate(errors.begin(), errors.end(), 0.0) / static_cast<double>(rows.size());
  for (std::size_t outcome = 0; outcome < rows.size(); ++outcome) {
    const double factor = is_signed ? 1 : errors[outcome] / mean;
    season.values[outcome].push_back(factor * fitted[lags] + (is_signed ? errors[outcome] : 0));
    for (int k = 0; k < lags; ++k) season.weights[outcome].push_back(factor * fitted[k]);
  }
}

}  // namespace

std::vector<Season> fit_autoregression(const PastRows& history, int lags) {
  std::vector<std::vector<int>> rows(history.seasons);
  int complete = 0;
  for (int row = 0; row < std::ssize(history.season_of); ++row) {
    const auto has_value = [&](const auto& column) { return std::isfinite(column[row]); };
    const bool is_whole = std::all_of(history.columns.begin(), history.columns.end(), has_value);
    complete = is_whole ? complete + 1 : 0;
    if (complete > lags) rows[history.season_of[row]].push_back(row);
  }
  std::vector<Season> seasons(history.seasons);
  for (int s = 0; s < history.seasons; ++s) {
    const std::size_t count = rows[s].size();
    if (std::ssize(rows[s]) < lags + 2) continue;
    seasons[s].values.resize(count);
    seasons[s].weights.resize(count);
    seasons[s].probabilities.assign(count, 1.0 / static_cast<double>(count));
    for (const auto& column : history.columns) add_column(column, rows[s], lags, seasons[s]);
  }
  return seasons;
}

}  // namespace netwatt
