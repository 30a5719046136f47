// A variable's two bounds: their slacks s, their duals z, and Newton's equations for s z = centre.

namespace netwatt::solver::HWY_NAMESPACE {

/// x stays this share of its size away from its bounds, so that no slack rounds to zero.
/// The bounds are first widened by twice as much.
constexpr double clearance = 2.5e-16;

struct Sides {
  Wide lower;
  Wide upper;
};

/// The bounds of one vector of variables at the current point. A missing bound has z = 0, which
/// makes it drop out of every formula without a mask.
struct Bounds {
  Sides dual;
  Sides product;  ///< s z.
  Sides inverse_product;
  Sides inverse;  ///< 1 / s, or 0 where there is no bound.

  /// Each side's target for s z, over s z. The target cancels the affine direction's ds dz.
  HWY_INLINE Sides pull(const CentringTarget& target, Wide affine_dx) const {
    const Wide share = splat(target.second_order);
    const Wide rise = inverse.lower * affine_dx;
    const Wide fall = inverse.upper * affine_dx;
    const Wide most = splat(target.largest_second_order);
    return {splat(target.centre) * inverse_product.lower + Min(rise * (share * rise + share), most),
            splat(target.centre) * inverse_product.upper + Min(fall * (share * fall - share), most)};
  }

  /// 1 + dz / z, from  z ds + s dz = target − s z.
  HWY_INLINE Sides dual_ratio(const Sides& pull, Wide dx) const {
    return {pull.lower - inverse.lower * dx, pull.upper + inverse.upper * dx};
  }
};

class BoundArrays {
 public:
  HWY_INLINE explicit BoundArrays(const Batch& batch)
      : x(batch.x),
        lower(batch.lower),
        upper(batch.upper),
        lower_dual(batch.lower_dual),
        upper_dual(batch.upper_dual) {}

  HWY_INLINE Bounds operator[](int k) const {
    const Wide least = splat(1 / far_bound);
    const Sides dual = {lower_dual[k], upper_dual[k]};
    const Sides product = {(x[k] - lower[k]) * dual.lower + least,
                           (upper[k] - x[k]) * dual.upper + least};
    // Division is slow, and this one serves for four.
    const Wide both = splat(1) / (product.lower * product.upper);
    const Sides inverse_product = {both * product.upper, both * product.lower};
    return {dual,
            product,
            inverse_product,
            {inverse_product.lower * dual.lower, inverse_product.upper * dual.upper}};
  }

  HWY_INLINE void move_to(int k, Wide target) const {
    x.set(k, Min(Max(target, lower[k] + Abs(lower[k]) * splat(clearance)),
                 upper[k] - Abs(upper[k]) * splat(clearance)));
  }

  const Flat x;
  const Flat lower;
  const Flat upper;
  const Flat lower_dual;
  const Flat upper_dual;
};

}  // namespace netwatt::solver::HWY_NAMESPACE
