// A variable's two bounds: their slacks s, their duals z, and Newton's equations for s z = centre.

namespace netwatt::solver::HWY_NAMESPACE {

struct Sides {
  Wide lower;
  Wide upper;
};

/// The bounds of one vector of variables at the current point.
struct Bounds {
  Wide x;
  Sides slack;
  Sides dual;
  Sides inverse;  ///< 1 / slack, or 0 where there is no bound.

  /// Each side's target for s z, over s. The target cancels the affine direction's ds dz.
  HWY_INLINE Sides pull(const Aim& aim, Wide affine_dx) const {
    const Wide one = splat(1);
    const Wide centre = splat(aim.centre);
    const Wide move = splat(aim.second_order) * affine_dx;
    return {(centre + move * dual.lower * (one + inverse.lower * affine_dx)) * inverse.lower,
            (centre - move * dual.upper * (one - inverse.upper * affine_dx)) * inverse.upper};
  }

  /// From  z ds + s dz = target − s z.
  HWY_INLINE Sides dual_change(const Sides& pull, Wide dx) const {
    const Wide one = splat(1);
    return {pull.lower - dual.lower * (one + inverse.lower * dx),
            pull.upper - dual.upper * (one - inverse.upper * dx)};
  }
};

/// No slack counts as less than the rounding error of x, so x may come to rest on a bound.
HWY_INLINE Sides slacks(Wide x, Wide lower, Wide upper) {
  const Wide least = Abs(x) * splat(2e-17) + splat(1 / far_bound);
  return {Max(x - lower, least), Max(upper - x, least)};
}

class BoundArrays {
 public:
  HWY_INLINE explicit BoundArrays(const Batch& batch)
      : x(batch.x),
        lower(batch.lower),
        upper(batch.upper),
        lower_dual(batch.lower_dual),
        upper_dual(batch.upper_dual) {}

  HWY_INLINE Bounds operator[](int k) const {
    const Sides slack = slacks(x[k], lower[k], upper[k]);
    const Sides dual = {lower_dual[k], upper_dual[k]};
    const Wide both = splat(1) / (slack.lower * slack.upper);
    return {x[k],
            slack,
            dual,
            {IfThenElseZero(dual.lower > splat(0), both * slack.upper),
             IfThenElseZero(dual.upper > splat(0), both * slack.lower)}};
  }

  const Flat x;
  const Flat lower;
  const Flat upper;
  const Flat lower_dual;
  const Flat upper_dual;
};

}  // namespace netwatt::solver::HWY_NAMESPACE
