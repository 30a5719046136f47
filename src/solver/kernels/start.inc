// Sizes and starting points.
//
// Newton's method does not depend on units, so the program is never rescaled. Only the start, the
// regularisation and the measures of error need a scale, and they take it from a size for each
// variable and row that changes with the units as they do.

namespace netwatt::solver::HWY_NAMESPACE {

/// Sizes come from bounds, tightened through the rows. A variable that nothing limits is taken to
/// be as large as it must be to balance the other terms of a row.
template <class V>
class SizeEstimate {
 public:
  HWY_INLINE explicit SizeEstimate(const Job& job)
      : job_(job),
        shape_(*job.batch.shape),
        a_(job.batch.data.entry),
        size_(job.batch.size),
        limit_(job.batch.compliance),
        guess_(job.scratch.by_variable[0]),
        total_(job.batch.row_weight),
        unlimited_(job.scratch.by_node[0]) {}

  void take_bounds() const {
    const BoundArrays arrays(job_.batch);
    for (int k = 0, end = flat_variables(job_.batch); k < end; ++k) {
      const Wide limit = Max(Abs(arrays.lower[k]), Abs(arrays.upper[k]));
      Flat(job_.batch.compliance).set(k, limit);
      Flat(job_.batch.size).set(k, IfThenElseZero(limit < splat(far_bound), limit));
    }
  }

  /// One round over the rows. Unless `revise`, it only sizes what has no size yet.
  /// Returns how many variables still have none.
  double sweep(bool revise) const {
    sum_rows();
    std::fill_n(job_.scratch.by_variable[0], shape_.variables * width<V>, 0.0);
    const std::span<const Entry> entries = shape_.own_entries();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const int j = entries[k].column;
      const V a = Abs(a_[k]);
      const V total = total_[entries[k].row];
      const V rest = total - a * size_[j];
      const auto informs = And(a > zero(), rest > total * splat<V>(1e-12));
      const V balance = IfThenElseZero(informs, rest / a);
      const auto others_limited = unlimited_[entries[k].row] == count_if(is_unlimited(j, a));
      guess_.set(j, Max(guess_[j], balance));
      // The mark for no limit moves only after the round, since the counts above depend on it.
      const V limit = Array<V>(job_.batch.gradient)[j];
      Array<V>(job_.batch.gradient)
          .set(j, IfThenElse(And(informs, others_limited), Min(limit, balance), limit));
    }
    guess_from_cones();
    return adopt(revise);
  }

  void guess_from_links() const {
    const std::span<const Entry> entries = shape_.link_entries();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const int j = entries[k].column;
      const V a = Abs(a_[shape_.first_link_entry + k]);
      const V balance = Input<V>(job_.link_input)[entries[k].row] / a;
      size_.set(j, IfThenElse(And(size_[j] == zero(), is_unlimited(j, a)), balance, size_[j]));
    }
  }

  void sum_links() const {
    const std::span<const Entry> entries = shape_.link_entries();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const V term = Abs(a_[shape_.first_link_entry + k]) * size_[entries[k].column];
      Array<V>(job_.link_sums).add(entries[k].row, term);
    }
  }

  /// Leaves the size of each row in `Batch::row_weight`.
  void sum_rows() const {
    const Batch& batch = job_.batch;
    for (int k = 0, end = flat_rows(batch); k < end; ++k) {
      const Wide blocks = job_.from_blocks == nullptr ? splat(0) : Input<Wide>(job_.from_blocks)[k];
      Flat(batch.row_weight).set(k, Abs(Flat(batch.b)[k]) + blocks);
      Flat(job_.scratch.by_node[0]).set(k, splat(0));
    }
    const std::span<const Entry> entries = shape_.own_entries();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const V a = Abs(a_[k]);
      total_.add(entries[k].row, a * size_[entries[k].column]);
      unlimited_.add(entries[k].row, count_if(is_unlimited(entries[k].column, a)));
    }
    std::copy_n(batch.compliance, shape_.variables * width<V>, batch.gradient);
  }

  double count_unsized() const {
    Wide count = splat(0);
    for (int k = 0, end = flat_variables(job_.batch); k < end; ++k) {
      const auto unlimited = Flat(job_.batch.compliance)[k] >= splat(far_bound);
      count =
          count + IfThenElseZero(And(unlimited, Flat(job_.batch.size)[k] == splat(0)), splat(1));
    }
    return sum_of(count);
  }

 private:
  static HWY_INLINE V zero() { return splat<V>(0); }
  template <class Mask>
  static HWY_INLINE V count_if(Mask mask) {
    return IfThenElseZero(mask, splat<V>(1));
  }
  HWY_INLINE auto is_unlimited(int j, V a) const {
    return And(limit_[j] >= splat<V>(far_bound), a > zero());
  }

  void guess_from_cones() const {
    const Array<V> new_limit(job_.batch.gradient);
    const auto offer = [&](int j, V guess) HWY_ATTR {
      guess_.set(j, IfThenElse(guess_[j] > zero(), guess_[j], guess));
    };
    const auto ratio = [](V above, V below)
                           HWY_ATTR { return IfThenElseZero(below > zero(), above / below); };
    for (int c = 0; c < count_of(shape_.cones); ++c) {
      const ConeRows& rows = shape_.cones[c];
      const Cone& cone = rows.cone;
      const V weight = Array<V>(job_.batch.cone_weight)[c];
      const V v = cone.v == Cone::none ? splat<V>(1) : size_[cone.v];
      const V v_limit = cone.v == Cone::none ? v : limit_[cone.v];
      const V square = weight * size_[cone.x] * size_[cone.x];
      const V widest = Sqrt(ratio(size_[cone.u] * v, weight));
      guess_.set(rows.slack(), Max(guess_[rows.slack()], ratio(square, v)));
      offer(cone.u, ratio(square, v));
      offer(cone.x, widest);
      offer(rows.offset, widest);
      if (cone.v != Cone::none) offer(cone.v, ratio(square, size_[cone.u]));
      const auto is_proven =
          And(Max(limit_[cone.u], v_limit) < splat<V>(far_bound), widest > zero());
      new_limit.set(cone.x,
                    IfThenElse(is_proven, Min(new_limit[cone.x], widest), new_limit[cone.x]));
    }
  }

  double adopt(bool revise) const {
    const Batch& batch = job_.batch;
    for (int k = 0, end = flat_variables(batch); k < end; ++k) {
      const Wide limit = Flat(batch.gradient)[k];
      const Wide old = Flat(batch.size)[k];
      const Wide guess = Flat(job_.scratch.by_variable[0])[k];
      const Wide unlimited = revise ? Max(old, guess) : IfThenElse(old > splat(0), old, guess);
      Flat(batch.compliance).set(k, limit);
      Flat(batch.size).set(k, IfThenElse(limit < splat(far_bound), limit, unlimited));
    }
    return count_unsized();
  }

  const Job& job_;
  const Shape& shape_;
  const Array<V> a_;
  const Array<V> size_;
  const Array<V> limit_;  ///< A proven limit on |x|, in an array that is idle until the start.
  const Array<V> guess_;
  const Array<V> total_;
  const Array<V> unlimited_;  ///< For each row, how many of its variables have no limit.
};

template <class V>
void spread_sizes(const SizeEstimate<V>& estimate, double unsized) {
  constexpr int most_rounds = 6;
  for (int round = 0; round < most_rounds && unsized > 0; ++round) {
    const double before = unsized;
    unsized = estimate.sweep(false);
    if (unsized == before) return;
  }
}

template <class V>
void estimate_sizes(const Job& job) {
  const SizeEstimate<V> estimate(job);
  estimate.take_bounds();
  const bool all_bounded = estimate.count_unsized() == 0;
  estimate.sweep(true);
  if (!all_bounded) spread_sizes(estimate, estimate.sweep(true));
  estimate.sum_links();
  estimate.sum_rows();

  Wide count = splat(0);
  Wide sum = splat(0);
  for (int k = 0, end = flat_variables(job.batch); k < end; ++k) {
    const Wide size = Flat(job.batch.size)[k];
    count = count + IfThenElseZero(size > splat(0), splat(1));
    sum = sum + size;
  }
  job.totals.sized += sum_of(count);
  job.totals.size += sum_of(sum);
}

/// The part of the bounds that lies within `size` of their point nearest to zero.
HWY_INLINE Sides likely_range(Wide lower, Wide upper, Wide size) {
  const Wide nearest = Min(Max(splat(0), lower), upper);
  return {Max(lower, nearest - size), Min(upper, nearest + size)};
}

template <class V>
void start_primal(const Job& job, double fallback) {
  const Batch& batch = job.batch;
  const SizeEstimate<V> estimate(job);
  if (estimate.count_unsized() > 0) {
    estimate.guess_from_links();
    spread_sizes(estimate, estimate.count_unsized());
    for (int k = 0, end = flat_variables(batch); k < end; ++k) {
      const Wide size = Flat(batch.size)[k];
      const auto unsized = And(size == splat(0), Flat(batch.compliance)[k] > splat(0));
      Flat(batch.size).set(k, IfThenElse(unsized, splat(fallback), size));
    }
    estimate.sum_rows();
  }
  for (int k = 0, end = flat_rows(batch); k < end; ++k) {
    const Wide size = Flat(batch.row_weight)[k];
    Flat(batch.row_weight).set(k, IfThenElseZero(size > splat(0), splat(1) / size));
    Flat(batch.y).set(k, splat(0));
  }

  const BoundArrays arrays(batch);
  Wide pairs = splat(0);
  Wide span = splat(0);
  for (int k = 0, end = flat_variables(batch); k < end; ++k) {
    const Wide lower = arrays.lower[k];
    const Wide upper = arrays.upper[k];
    const Wide one = IfThenElseZero(lower < upper, splat(1));
    const Wide size = one * Flat(batch.size)[k];
    const Sides range = likely_range(lower, upper, size);
    const Wide x = splat(0.5) * (range.lower + range.upper);
    Flat(batch.size).set(k, size);
    arrays.x.set(k, x);
    pairs = pairs + IfThenElseZero(lower > splat(-far_bound), one) +
            IfThenElseZero(upper < splat(far_bound), one);
    const Wide reach = splat(0.5) * (range.upper - range.lower);
    const Wide curvature = Flat(batch.data.curvature)[k];
    span = span + (Abs(Flat(batch.data.cost)[k] + curvature * x) + curvature * reach) * reach;
  }
  job.totals.pairs += sum_of(pairs);
  job.totals.cost_span += sum_of(span);
}

/// Sets the duals of the bounds that exist.
HWY_INLINE void set_bound_duals(const BoundArrays& arrays, int k, const Sides& dual) {
  const auto moves = arrays.lower[k] < arrays.upper[k];
  const auto has_lower = And(moves, arrays.lower[k] > splat(-far_bound));
  const auto has_upper = And(moves, arrays.upper[k] < splat(far_bound));
  arrays.lower_dual.set(k, IfThenElseZero(has_lower, dual.lower));
  arrays.upper_dual.set(k, IfThenElseZero(has_upper, dual.upper));
}

inline void start_dual(const Job& job, double mu) {
  const BoundArrays arrays(job.batch);
  for (int k = 0, end = flat_variables(job.batch); k < end; ++k) {
    const Sides slack = slacks(arrays.x[k], arrays.lower[k], arrays.upper[k]);
    set_bound_duals(arrays, k, {splat(mu) / slack.lower, splat(mu) / slack.upper});
  }
}

template <class V>
void start_warm(const Job& job, double mu, double margin) {
  const BoundArrays arrays(job.batch);
  find_gradient<V>(job);
  for (int k = 0, end = flat_variables(job.batch); k < end; ++k) {
    const Wide lower = arrays.lower[k];
    const Wide upper = arrays.upper[k];
    const Sides range = likely_range(lower, upper, Flat(job.batch.size)[k]);
    const Wide room = splat(margin) * (range.upper - range.lower);
    const Wide x = Min(Max(arrays.x[k], lower + room), upper - room);
    const Sides slack = slacks(x, lower, upper);
    const Wide gradient = Flat(job.batch.gradient)[k];
    const Sides least = {splat(mu) / slack.lower, splat(mu) / slack.upper};
    const Wide most = splat(1 / margin);
    arrays.x.set(k, x);
    set_bound_duals(arrays, k,
                    {Min(Max(gradient, least.lower), most * least.lower),
                     Min(Max(hn::Neg(gradient), least.upper), most * least.upper)});
  }
}

}  // namespace netwatt::solver::HWY_NAMESPACE
