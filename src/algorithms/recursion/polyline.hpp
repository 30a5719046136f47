// Continuous piecewise-linear functions of one variable, convex or not.
//
// The infimal convolution
//
//     (f □ g)(s) = min { f(s − y) + g(y) }
//
// is the least cost of an amount s that two sources share. For convex f and g it is their segments
// in the order of their slopes. Any other function is the minimum of its convex stretches, and □
// distributes over a minimum, so the general case is the lower envelope of the convex ones.
//
// Rockafellar, "Convex Analysis", section 5; Bouillard and Thierry, "An algorithmic toolbox for
// network calculus".

#pragma once

#include <span>
#include <vector>

namespace netwatt {

struct Corner {
  double x;
  double y;
};

/// At least one corner, with rising x. The function is infinite beyond the first and the last.
using Polyline = std::vector<Corner>;
using PolylineView = std::span<const Corner>;

/// The part of `f` from `low` to `high`. False if there is none, even allowing for rounding.
bool restrict_polyline(PolylineView f, double low, double high, Polyline& part);
/// f + g, where both are finite. False if that is nowhere.
bool add_polylines(PolylineView f, PolylineView g, Polyline& sum);
/// Lowers `f` so that it starts at zero, and drops the corners that are only rounding errors.
/// Returns by how much it was lowered.
double normalise_polyline(Polyline& f);
/// The y at which  f(total − y) + g(y)  is least.
double cheapest_share(PolylineView f, PolylineView g, double total);

/// Keeps its memory from call to call.
class InfimalConvolution {
 public:
  /// It is faster if `g` is the shorter. Neither may lie in `result`.
  void operator()(PolylineView f, PolylineView g, Polyline& result);

 private:
  void with_convex(PolylineView f, PolylineView g, Polyline& result);
  void take_minimum(Polyline& envelope, PolylineView later);

  Polyline piece_;
  Polyline stretch_;
  Polyline overlap_;
};

}  // namespace netwatt
