// Sizes and starting points.
//
// Newton's method does not depend on units, so the program is never rescaled. Only the start, the
// regularisation and the measures of error need a scale, and they take it from a size for each
// variable and row that changes with the units as they do.

namespace netwatt::solver::HWY_NAMESPACE {

/// A guess this much smaller than another comes from a term that is only rounding error.
constexpr double negligible = 1e-7;

/// Sizes come from bounds, tightened through the rows. A variable that nothing limits is taken to
/// be as large as it must be to balance the other terms of a row.
template <class V>
class SizeEstimate {
 public:
  HWY_INLINE explicit SizeEstimate(const Job& job)
      : job_(job),
        structure_(*job.batch.structure),
        a_(job.batch.data.entry),
        size_(job.batch.size),
        limit_(job.batch.inverse_scaling),
        guess_(job.scratch.by_variable[0]),
        total_(job.batch.row_weight),
        unlimited_(job.scratch.by_node[0]) {}

  void take_bounds() const {
    const BoundArrays arrays(job_.batch);
    for (int k = 0, end = flat_variables(job_.batch); k < end; ++k) {
      const Wide limit = Max(Abs(arrays.lower[k]), Abs(arrays.upper[k]));
      Flat(job_.batch.inverse_scaling).set(k, limit);
      const Wide nearer = Min(Abs(arrays.lower[k]), Abs(arrays.upper[k]));
      const Wide size = IfThenElse(limit < splat(far_bound), limit, nearer);
      Flat(job_.batch.size).set(k, IfThenElseZero(size < splat(far_bound), size));
    }
  }

  /// One round over the rows. Unless `revise`, it keeps all guesses that are not far too small.
  /// Returns whether it replaced one that was.
  bool sweep(bool revise) const {
    sum_rows();
    std::fill_n(job_.scratch.by_variable[0], structure_.variables * width<V>, 0.0);
    std::fill_n(job_.scratch.by_variable[1], structure_.variables * width<V>, 0.0);
    const Array<V> largest(job_.scratch.by_variable[1]);
    const std::span<const Entry> entries = structure_.own_entries();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const int j = entries[k].column;
      const V a = Abs(a_[k]);
      const V total = total_[entries[k].row];
      const V rest = total - a * size_[j];
      const auto informs = And(a > zero(), rest > total * splat<V>(1e-12));
      const V balance = IfThenElseZero(informs, rest / a);
      const auto others_limited = unlimited_[entries[k].row] == count_if(is_unlimited(j, a));
      guess_.set(j, Max(guess_[j], IfThenElseZero(informs, rest)));
      largest.set(j, Max(largest[j], a));
      // The mark for no limit moves only after the round, since the counts above depend on it.
      const V limit = Array<V>(job_.batch.gradient)[j];
      Array<V>(job_.batch.gradient)
          .set(j, IfThenElse(And(informs, others_limited), Min(limit, balance), limit));
    }
    // The largest coefficient does the balancing. A tiny one, as for the sun at dusk, says nothing.
    const Flat guess(job_.scratch.by_variable[0]);
    for (int k = 0, end = flat_variables(job_.batch); k < end; ++k) {
      guess.set(k, guess[k] / Max(Flat(job_.scratch.by_variable[1])[k], splat(1 / far_bound)));
    }
    for (int j = 0; j < structure_.border_variables(); ++j) {
      if (sum_from_blocks(job_, j) == 0) continue;
      const double harmonic_mean = structure_.pattern.border_uses[j] / sum_from_blocks(job_, j);
      guess_.set(j, Max(guess_[j], splat<V>(harmonic_mean)));
    }
    guess_from_cones();
    return adopt(revise);
  }

  void guess_from_links() const {
    const std::span<const Entry> entries = structure_.link_entries();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const int j = entries[k].column;
      const V a = Abs(a_[structure_.first_link_entry + k]);
      const V balance = Input<V>(job_.link_input)[entries[k].row] / a;
      size_.set(j, IfThenElse(And(size_[j] < splat<V>(negligible) * balance, is_unlimited(j, a)),
                              balance, size_[j]));
    }
  }

  /// Follows `sum_rows`. Sums the terms in each root row, and for each of the border's variables
  /// the inverse of how large it must be to balance a row.
  void sum_links() const {
    const std::span<const Entry> entries = structure_.link_entries();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const V term = Abs(a_[structure_.first_link_entry + k]) * size_[entries[k].column];
      Array<V>(job_.link_sums).add(entries[k].row, term);
    }
    for_each_border_entry([&](const Entry& entry, V a) HWY_ATTR {
      Array<V>(job_.link_sums).add(entry.column, IfThenElseZero(total_[entry.row] > zero(), a / total_[entry.row]));
    });
  }

  /// Leaves the size of each row in `Batch::row_weight`.
  void sum_rows() const {
    const Batch& batch = job_.batch;
    for (int k = 0, end = flat_rows(batch); k < end; ++k) {
      const Wide blocks = job_.from_blocks == nullptr ? splat(0) : Input<Wide>(job_.from_blocks)[k];
      Flat(batch.row_weight).set(k, Abs(Flat(batch.b)[k]) + blocks);
      Flat(job_.scratch.by_node[0]).set(k, splat(0));
    }
    const std::span<const Entry> entries = structure_.own_entries();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const V a = Abs(a_[k]);
      total_.add(entries[k].row, a * size_[entries[k].column]);
      unlimited_.add(entries[k].row, count_if(is_unlimited(entries[k].column, a)));
    }
    for_each_border_entry([&](const Entry& entry, V a) HWY_ATTR {
      unlimited_.add(entry.row, count_if(a > zero()));
      if (job_.link_input == nullptr) return;
      total_.add(entry.row, a * Abs(Input<V>(job_.link_input)[entry.column]));
    });
    std::copy_n(batch.inverse_scaling, structure_.variables * width<V>, batch.gradient);
  }

  /// Whether some variable without a limit has a size of at most `small`.
  bool has_guess_up_to(double small) const {
    for (int k = 0, end = flat_variables(job_.batch); k < end; ++k) {
      const auto unlimited = Flat(job_.batch.inverse_scaling)[k] >= splat(far_bound);
      if (!hn::AllFalse(WideTag(), And(unlimited, Flat(job_.batch.size)[k] <= splat(small))))
        return true;
    }
    return false;
  }

  void spread() const {
    constexpr int most_rounds = 6;
    for (int round = 0; round < most_rounds && sweep(false); ++round) {
    }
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

  template <class Visit>
  HWY_INLINE void for_each_border_entry(const Visit& visit) const {
    const std::span<const Entry> entries = structure_.pattern.border_entries;
    for (std::size_t k = 0; k < entries.size(); ++k) {
      visit(entries[k], Abs(a_[structure_.entries.size() + k]));
    }
  }

  void guess_from_cones() const {
    const Array<V> new_limit(job_.batch.gradient);
    const auto offer = [&](int j, V guess) HWY_ATTR {
      guess_.set(j, IfThenElse(guess_[j] > zero(), guess_[j], guess));
    };
    const auto ratio = [](V above, V below)
                           HWY_ATTR { return IfThenElseZero(below > zero(), above / below); };
    for (int c = 0; c < count_of(structure_.cones); ++c) {
      const ConeRows& rows = structure_.cones[c];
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

  bool adopt(bool revise) const {
    const Batch& batch = job_.batch;
    Wide changes = splat(0);
    for (int k = 0, end = flat_variables(batch); k < end; ++k) {
      const Wide limit = Flat(batch.gradient)[k];
      const Wide old = Flat(batch.size)[k];
      const Wide guess = Flat(job_.scratch.by_variable[0])[k];
      const auto is_stale = And(old < splat(negligible) * guess, limit >= splat(far_bound));
      const Wide unlimited = revise ? Max(old, guess) : IfThenElse(is_stale, guess, old);
      Flat(batch.inverse_scaling).set(k, limit);
      Flat(batch.size).set(k, IfThenElse(limit < splat(far_bound), limit, unlimited));
      changes = changes + IfThenElseZero(is_stale, splat(1));
    }
    return sum_of(changes) > 0;
  }

  const Job& job_;
  const KktStructure& structure_;
  const Array<V> a_;
  const Array<V> size_;
  const Array<V> limit_;  ///< A proven limit on |x|, in an array that is idle until the start.
  const Array<V> guess_;
  const Array<V> total_;
  const Array<V> unlimited_;  ///< For each row, how many of its variables have no limit.
};

template <class V>
void estimate_sizes(const Job& job) {
  const SizeEstimate<V> estimate(job);
  estimate.take_bounds();
  estimate.sweep(true);
  if (estimate.has_guess_up_to(far_bound) && estimate.sweep(true)) estimate.spread();
  estimate.sum_rows();
  estimate.sum_links();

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

HWY_INLINE void invert_row_sizes(const Batch& batch) {
  const Flat weight(batch.row_weight);
  for (int k = 0, end = flat_rows(batch); k < end; ++k) {
    weight.set(k, IfThenElseZero(weight[k] > splat(0), splat(1) / weight[k]));
  }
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
  if (!batch.structure->border_slots.empty() || estimate.has_guess_up_to(negligible * negligible * fallback)) {
    estimate.guess_from_links();
    estimate.spread();
    for (int k = 0, end = flat_variables(batch); k < end; ++k) {
      const Wide size = Flat(batch.size)[k];
      const auto unsized = And(size <= splat(negligible * negligible * fallback),
                               Flat(batch.inverse_scaling)[k] >= splat(far_bound));
      Flat(batch.size).set(k, IfThenElse(unsized, splat(fallback), size));
    }
    estimate.sum_rows();
  }
  invert_row_sizes(batch);
  std::fill_n(batch.y, batch.structure->rows * batch.lanes, 0.0);

  const BoundArrays arrays(batch);
  Wide pairs = splat(0);
  Wide span = splat(0);
  Wide reaches = splat(0);
  Wide priced = splat(0);
  for (int k = 0, end = flat_variables(batch); k < end; ++k) {
    const Wide lower = arrays.lower[k];
    const Wide upper = arrays.upper[k];
    const Wide one = IfThenElseZero(lower < upper, splat(1));
    const Wide size = one * Flat(batch.size)[k];
    const Sides range = likely_range(lower, upper, size);
    const Wide x = splat(0.5) * (range.lower + range.upper);
    Flat(batch.size).set(k, size);
    arrays.x.set(k, x);
    arrays.lower.set(k, lower - Abs(lower) * splat(2 * clearance));
    arrays.upper.set(k, upper + Abs(upper) * splat(2 * clearance));
    pairs = pairs + IfThenElseZero(lower > splat(-far_bound), one) +
            IfThenElseZero(upper < splat(far_bound), one);
    const Wide reach = splat(0.5) * (range.upper - range.lower);
    const Wide curvature = Flat(batch.data.curvature)[k];
    const Wide price = Abs(Flat(batch.data.cost)[k] + curvature * x) + curvature * reach;
    span = span + price * reach;
    reaches = reaches + reach;
    priced = priced + IfThenElseZero(price > splat(0), reach);
  }
  job.totals.reach += sum_of(reaches);
  job.totals.priced_reach += sum_of(priced);
  job.totals.complementary_pairs += sum_of(pairs);
  job.totals.cost_span += sum_of(span);
}

/// A row's size becomes that of its terms at the current point, and a variable that lacks a bound
/// gets its size from the smallest of its rows. Eliminating a variable whose size is far beyond
/// that of a row would round the row's other terms away.
template <class V>
void update_sizes(const Job& job) {
  const Batch& batch = job.batch;
  const BoundArrays arrays(batch);
  const Flat size(batch.size);
  const Flat old_size(job.scratch.by_variable[0]);
  const Flat room(job.scratch.by_variable[1]);
  const int end = flat_variables(batch);
  for (int k = 0; k < end; ++k) {
    const auto is_boxed = arrays.upper[k] - arrays.lower[k] < splat(far_bound / 2);
    old_size.set(k, size[k]);
    room.set(k, splat(far_bound));
    size.set(k, Abs(arrays.x[k]) + IfThenElse(is_boxed, splat(0.03), splat(1e-7)) * size[k]);
  }
  const SizeEstimate<V> estimate(job);
  estimate.sum_rows();
  estimate.sum_links();

  const std::span<const Entry> entries = batch.structure->own_entries();
  const Array<V> least(job.scratch.by_variable[1]);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const V a = Abs(Array<V>(batch.data.entry)[k]);
    const V terms = Array<V>(batch.row_weight)[entries[k].row];
    const V now = least[entries[k].column];
    least.set(entries[k].column, IfThenElse(terms < a * now, terms / a, now));
  }
  // Only the regularisation holds a free variable, so it gets the least room.
  for (int k = 0; k < end; ++k) {
    const Wide range = arrays.upper[k] - arrays.lower[k];
    const Wide share = IfThenElse(range > splat(1.5 * far_bound), splat(0.1), splat(10));
    size.set(k, IfThenElse(range < splat(far_bound / 2), old_size[k],
                           Min(old_size[k], share * room[k])));
  }
  invert_row_sizes(batch);
}

/// Sets the duals of the bounds that exist.
HWY_INLINE void set_bound_duals(const BoundArrays& arrays, int k, Wide size, const Sides& dual) {
  const auto moves = size > splat(0);
  const auto has_lower = And(moves, arrays.lower[k] > splat(-far_bound));
  const auto has_upper = And(moves, arrays.upper[k] < splat(far_bound));
  arrays.lower_dual.set(k, IfThenElseZero(has_lower, dual.lower));
  arrays.upper_dual.set(k, IfThenElseZero(has_upper, dual.upper));
}

inline void start_dual(const Job& job, double mu) {
  const BoundArrays arrays(job.batch);
  for (int k = 0, end = flat_variables(job.batch); k < end; ++k) {
    set_bound_duals(
        arrays, k, Flat(job.batch.size)[k],
        {splat(mu) / (arrays.x[k] - arrays.lower[k]), splat(mu) / (arrays.upper[k] - arrays.x[k])});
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
    arrays.move_to(k, Min(Max(arrays.x[k], lower + room), upper - room));
    const Sides slack = {arrays.x[k] - lower, upper - arrays.x[k]};
    const Wide gradient = Flat(job.batch.gradient)[k];
    const Sides least = {splat(mu) / slack.lower, splat(mu) / slack.upper};
    const Wide most = splat(1 / margin);
    set_bound_duals(arrays, k, Flat(job.batch.size)[k],
                    {Min(Max(gradient, least.lower), most * least.lower),
                     Min(Max(hn::Neg(gradient), least.upper), most * least.upper)});
  }
}

}  // namespace netwatt::solver::HWY_NAMESPACE
