#pragma once

#include <span>
#include <vector>

#include "forecast/method.hpp"

namespace netwatt {

/// Draws the errors of a forecast, which turn it into scenarios.
///
/// The forecast is made again from n moments of the past. Each gives a vector e of errors, one for
/// each lead time. Future errors are taken to be normal with mean zero and the same covariance:
///
///     C = Σ e eᵀ / n = UᵀU,    error = Uᵀ z,    z ~ N(0, I)
///
/// U is the Cholesky factor of C. Over many leads it is the matrix of the scaled past errors
/// themselves, which has the same product. Errors of neighbouring periods thus go together as they
/// did in the past. This is Gaussian scenario generation, as in Moehle, Busseti, Boyd and Wytock,
/// "Dynamic Energy Management".
class ErrorModel {
 public:
  /// It is empty if the past is too short to tell.
  void fit(ForecastMethod& method, const ForecastColumn& column, const History& past, int leads);
  bool empty() const { return leads_ == 0; }
  /// The errors in the periods after `past`; beyond the fitted leads, the last holds. `draws` is
  /// the scenario's stream, and is split by period. A scenario thus meets the same surprises from
  /// one plan to the next, which steadies the plans.
  void draw(const History& past, const Draws& draws, std::span<double> errors) const;

  void save(Value& entry) const;
  void restore(const Value& entry);

 private:
  int leads_ = 0;
  /// Rows of `leads_` numbers; a draw is their sum with normal weights. With as many rows as leads,
  /// they are a triangle.
  std::vector<double> root_;
};

}  // namespace netwatt
