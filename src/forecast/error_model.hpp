#pragma once

#include <span>
#include <vector>

#include "forecast/method.hpp"

namespace netwatt {

/// The errors of a forecast over its lead times, as a normal distribution about zero with the
/// covariance of its errors on the past.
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
