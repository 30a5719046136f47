// Cones, as rows that are written afresh at each point; see `ConeRows`.

namespace netwatt::solver::HWY_NAMESPACE {

/// The cone's v, kept off zero.
template <class V>
HWY_INLINE V cone_denominator(const Batch& batch, const ConeRows& rows) {
  if (rows.cone.v == Cone::none) return splat<V>(1);
  return Max(Array<V>(batch.x)[rows.cone.v], splat<V>(1 / far_bound));
}

/// w / v, the factor of offset² in the cone's second row.
template <class V>
HWY_INLINE V cone_bend(const Batch& batch, int cone) {
  return Array<V>(batch.cone_weight)[cone] / cone_denominator<V>(batch, batch.structure->cones[cone]);
}

template <class V>
void linearise_cones(const Batch& batch) {
  const Array<V> x(batch.x);
  const Array<V> b(batch.b);
  const V zero = splat<V>(0);
  const V two = splat<V>(2);
  for (int c = 0; c < count_of(batch.structure->cones); ++c) {
    const ConeRows& rows = batch.structure->cones[c];
    const Array<V> entry = Array<V>(batch.data.entry).from(rows.entry);
    const V weight = Array<V>(batch.cone_weight)[c];
    const V ratio = x[rows.cone.x] / cone_denominator<V>(batch, rows);
    entry.set(ConeRows::x_in_slack, zero - two * weight * ratio);
    if (rows.cone.v == Cone::none) {
      b.set(rows.row, ratio);
      b.set(rows.row + 1, zero - weight * ratio * ratio);
    } else {
      entry.set(ConeRows::v_in_offset, zero - ratio);
      entry.set(ConeRows::v_in_slack, weight * ratio * ratio);
    }
    x.set(rows.offset, zero);
    Array<V>(batch.y).set(rows.row, zero);
    const V dual = Array<V>(batch.lower_dual)[rows.slack()];
    Array<V>(batch.data.curvature).set(rows.offset, two * dual * cone_bend<V>(batch, c));
  }
}

/// Adds what the affine direction's offsets bend the cones' rows by.
template <class V>
void add_cone_bends(const Batch& batch, double share, double* by_row) {
  for (int c = 0; c < count_of(batch.structure->cones); ++c) {
    const ConeRows& rows = batch.structure->cones[c];
    const V offset = Array<V>(batch.affine_dx)[rows.offset];
    Array<V>(by_row).add(rows.row + 1, splat<V>(share) * cone_bend<V>(batch, c) * offset * offset);
  }
}

/// One over the longest step that the cones' rows can be trusted for: one that bends none of them
/// by more than the size of its terms.
template <class V>
double cone_rate(const Batch& batch, const double* direction) {
  const Array<V> x(batch.x);
  const Input<V> dx(direction);
  V rate = splat<V>(0);
  for (int c = 0; c < count_of(batch.structure->cones); ++c) {
    const ConeRows& rows = batch.structure->cones[c];
    const V bend = cone_bend<V>(batch, c);
    const V terms = Array<V>(batch.size)[rows.slack()] + Abs(x[rows.cone.u]) +
                    bend * x[rows.cone.x] * x[rows.cone.x];
    const V own = Abs(dx[rows.offset]) * Sqrt(IfThenElseZero(bend > splat<V>(0), bend / terms));
    // The bend is own² α² / (1 − fall α) at the step α.
    const V fall =
        rows.cone.v == Cone::none
            ? splat<V>(0)
            : Max(splat<V>(0), splat<V>(-0.5) * dx[rows.cone.v] / cone_denominator<V>(batch, rows));
    rate = Max(rate, IfThenElseZero(own > splat<V>(0), fall + Sqrt(fall * fall + own * own)));
  }
  return max_of(rate);
}

}  // namespace netwatt::solver::HWY_NAMESPACE
