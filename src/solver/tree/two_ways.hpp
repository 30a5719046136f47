#pragma once

#include "solver/tree/supply_curve.hpp"

namespace netwatt::solver {

/// One variable of linear cost between a source and what it supplies.
struct Way {
  Reach flows;
  double price;
  double draw;  ///< What it takes from the source for each unit of flow. Positive.
};

/// Two ways of different draw from one source, such as charging and discharging with losses.
///
/// With the source's cost g, the cost of supplying x is the parametric program
///
///   f(x) = min  pₐ a + p_b b + g(dₐ a + d_b b)   subject to  a + b = x,  a and b within bounds.
///
/// Their flows fill a parallelogram of what is supplied and what is drawn. The source is cheapest
/// at one draw; above it the way of less draw is used first, and below it the other, which wastes.
class TwoWays {
 public:
  TwoWays(SupplyCurve source, Way a, Way b);

  SupplyCurve curve(Knot* out) const;
  /// The cheapest flows of `a` and `b` that add up to `flow`, with the least waste.
  Shares share_flow(double flow) const;
  /// The source's price when the two ways are paid `price`.
  double source_price(double price) const;

 private:
  double drawn(double costly_flow, double thrifty_flow) const {
    return costly_.draw * costly_flow + thrifty_.draw * thrifty_flow;
  }
  void put_side(Reach draws, Reach prices, const Way& moving, const Way& held, double held_flow,
                Knot*& out) const;

  SupplyCurve source_;
  bool is_a_costly_;
  Way costly_;  ///< The way of more draw.
  Way thrifty_;
  double even_price_;  ///< The source's price at which both ways cost the same.
  Reach draws_{};
  double best_draw_;
};

}  // namespace netwatt::solver
