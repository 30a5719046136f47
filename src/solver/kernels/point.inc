// Moving the point, and finding its residuals.

namespace netwatt::solver::HWY_NAMESPACE {

inline void advance(const Job& job, const Step& step) {
  const Batch& batch = job.batch;
  const BoundArrays arrays(batch);
  const Flat affine_dx(batch.affine_dx);
  const Flat dx(batch.dx);
  const CentringTarget target = step.target;
  const Wide primal = splat(step.primal);
  const Wide dual = splat(step.dual);
  const Wide rest = splat(1 - step.dual);
  const Wide least = splat(step.least_share);
  const Wide room = splat(1 - step.least_share);
  for (int k = 0, end = flat_variables(batch); k < end; ++k) {
    const Bounds bounds = arrays[k];
    const Sides ratio = bounds.dual_ratio(bounds.pull(target, affine_dx[k]), dx[k]);
    const Wide x = arrays.x[k];
    const Wide move = Max(primal * dx[k], room * (arrays.lower[k] - x));
    arrays.move_to(k, x + Min(move, room * (arrays.upper[k] - x)));
    arrays.lower_dual.set(k, bounds.dual.lower * Max(rest + dual * ratio.lower, least));
    arrays.upper_dual.set(k, bounds.dual.upper * Max(rest + dual * ratio.upper, least));
  }
  const Flat y(batch.y);
  const Flat dy(batch.dy);
  for (int k = 0, end = flat_rows(batch); k < end; ++k) y.add(k, dual * dy[k]);
}

inline void measure_gap(const Job& job) {
  const BoundArrays arrays(job.batch);
  Wide gap = splat(0);
  for (int k = 0, end = flat_variables(job.batch); k < end; ++k) {
    const Sides product = arrays[k].product;
    gap = gap + (product.lower + product.upper);
  }
  job.totals.gap += sum_of(gap);
}

template <class V>
void find_gradient(const Job& job) {
  const Batch& batch = job.batch;
  const Flat x(batch.x);
  const Flat cost(batch.data.cost);
  const Flat curvature(batch.data.curvature);
  const Flat gradient(batch.gradient);
  Wide objective = splat(0);
  Wide turnover = splat(0);
  for (int k = 0, end = flat_variables(batch); k < end; ++k) {
    const Wide bend = curvature[k] * x[k];
    const Wide term = (cost[k] + splat(0.5) * bend) * x[k];
    gradient.set(k, cost[k] + bend);
    objective = objective + term;
    turnover = turnover + Abs(term);
  }
  job.totals.objective += sum_of(objective);
  job.totals.turnover += sum_of(turnover);
  multiply_transposed<Sign::minus, V>(batch.structure->own_entries(), batch.data.entry, batch.y,
                                      batch.gradient);
  multiply_transposed<Sign::minus, V>(batch.structure->link_entries(), link_values(batch),
                                      job.link_input, batch.gradient);
  sum_border_duals<V>(job, batch.y);
  for (int j = 0; j < batch.structure->border_variables(); ++j) {
    batch.gradient[j] -= sum_from_blocks(job, j);
  }
}

/// out = share × in, less what the blocks put in each row if this is the root.
HWY_INLINE void set_row_targets(const Job& job, double share, const double* in, double* out) {
  const int end = flat_rows(job.batch);
  for (int k = 0; k < end; ++k) Flat(out).set(k, splat(share) * Input<Wide>(in)[k]);
  if (job.from_blocks == nullptr) return;
  const Input<Wide> from_blocks(job.from_blocks);
  for (int k = 0; k < end; ++k) Flat(out).subtract(k, from_blocks[k]);
}

HWY_INLINE void note_row_error(const Job& job, const double* by_row) {
  const Flat weight(job.batch.row_weight);
  Wide worst = splat(0);
  for (int k = 0, end = flat_rows(job.batch); k < end; ++k) {
    worst = Max(worst, Abs(Input<Wide>(by_row)[k]) * weight[k]);
  }
  job.totals.primal_error = std::max(job.totals.primal_error, max_of(worst));
}

/// 1 / D, where D = Q + Σ z / s + regularisation.
inline void find_inverse_scaling(const Job& job, const Regularisation& regularisation) {
  const Batch& batch = job.batch;
  const BoundArrays arrays(batch);
  const Flat size(batch.size);
  const Flat curvature(batch.data.curvature);
  const Flat gradient(batch.gradient);
  const Flat inverse_scaling(batch.inverse_scaling);
  const Wide if_bounded = splat(regularisation.primal);
  const Wide if_free = splat(regularisation.free_factor * regularisation.primal);
  Wide gap = splat(0);
  Wide error = splat(0);
  for (int k = 0, end = flat_variables(batch); k < end; ++k) {
    const Bounds bounds = arrays[k];
    const Wide reach = IfThenElseZero(size[k] > splat(0), size[k] + splat(1e-3) * Abs(arrays.x[k]));
    const Wide square = reach * reach;
    const auto is_free = Min(hn::Neg(arrays.lower[k]), arrays.upper[k]) > splat(far_bound / 2);
    const Wide least = IfThenElse(is_free, if_free, if_bounded);
    const Wide scaling = curvature[k] + bounds.dual.lower * bounds.inverse.lower +
                           bounds.dual.upper * bounds.inverse.upper;
    inverse_scaling.set(k, square / (scaling * square + least));
    gap = gap + (bounds.product.lower + bounds.product.upper);
    error = error + Abs(gradient[k] - bounds.dual.lower + bounds.dual.upper) * reach;
  }
  job.totals.gap += sum_of(gap);
  job.totals.dual_error += sum_of(error);
}

template <class V>
void linearise(const Job& job, const Regularisation& regularisation) {
  const Batch& batch = job.batch;
  const KktStructure& structure = *batch.structure;
  linearise_cones<V>(batch);
  find_gradient<V>(job);

  set_row_targets(job, 1, batch.b, batch.residual);
  multiply<Sign::minus, V>(structure.own_entries(), batch.data.entry, batch.x, batch.residual);
  multiply<Sign::plus, V>(structure.link_entries(), link_values(batch), batch.x, job.link_sums);
  subtract_border_terms<V>(job, batch.residual);
  note_row_error(job, batch.residual);

  find_inverse_scaling(job, regularisation);
  const Array<V> inverse_scaling(batch.inverse_scaling);
  for (int k = 0; k < count_of(structure.kept); ++k) {
    const V scaling = splat<V>(1) / Max(inverse_scaling[structure.kept[k]], splat<V>(1 / far_bound));
    Array<V>(batch.kept_scaling).set(k, scaling);
    inverse_scaling.set(structure.kept[k], splat<V>(0));
  }
}

}  // namespace netwatt::solver::HWY_NAMESPACE
