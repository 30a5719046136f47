// The outer approximation of a rotated cone by its tangents.
//
// For any ratio r,  weight x² ≤ u v  implies  u ≥ weight (2 r x − r² v),  with equality where
// x / v = r. A parabola has v = 1. Between two tangents that are d apart, the approximation lies at
// most weight d² / 4 below the parabola. Where v is an on/off decision these are the perspective
// cuts of Frangioni and Gentile, "Perspective cuts for a class of convex 0-1 mixed integer
// programs".

#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "program/program.hpp"

namespace netwatt {

/// The tangents that stand for one cone. `Rows` is a program or a simplex solver.
class ConeTangents {
 public:
  explicit ConeTangents(const Cone& cone) : cone_(cone) {}

  const Cone& cone() const { return cone_; }
  /// The x / v of a point; its x where v is next to zero.
  double ratio_at(std::span<const double> x) const {
    return x[cone_.x] / (cone_.v == Cone::none || x[cone_.v] < 1e-6 ? 1 : x[cone_.v]);
  }
  /// The ratios of the nearest tangents on either side, which are infinite where there is none.
  std::array<double, 2> around(double ratio) const {
    const auto above = std::upper_bound(ratios_.begin(), ratios_.end(), ratio);
    return {above == ratios_.begin() ? -unlimited : above[-1],
            above == ratios_.end() ? unlimited : *above};
  }
  double distance_to_nearest(double ratio) const {
    const auto [before, after] = around(ratio);
    return std::min(ratio - before, after - ratio);
  }

  template <class Rows>
  void add(double ratio, Rows& rows) {
    const double square = cone_.weight * ratio * ratio;
    const std::array<Term, 3> terms{
        {{cone_.u, 1}, {cone_.x, -2 * cone_.weight * ratio}, {cone_.v, square}}};
    const bool is_parabola = cone_.v == Cone::none;
    rows.add_row(is_parabola ? -square : 0, std::span<const Term>(terms).first(is_parabola ? 2 : 3),
                 unlimited);
    ratios_.insert(std::upper_bound(ratios_.begin(), ratios_.end(), ratio), ratio);
  }
  /// For a tangent whose row the caller has deleted.
  void forget(double ratio) { std::erase(ratios_, ratio); }

 private:
  Cone cone_;
  std::vector<double> ratios_;  // In rising order.
};

}  // namespace netwatt
