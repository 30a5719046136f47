// Newton directions. With the bounds' duals eliminated, the equations are
//
//   D dx − Aᵀ dy = force,     A dx = the share of the residual to remove.

namespace netwatt::solver::HWY_NAMESPACE {

/// One solve of those equations. A refinement solves for what the last solve left.
template <class V>
class NewtonSolve {
 public:
  HWY_INLINE NewtonSolve(const Job& job, Pass pass, const Aim& aim)
      : job_(job),
        batch_(job.batch),
        shape_(*job.batch.shape),
        pass_(pass),
        aim_(aim),
        force_(job.scratch.by_variable[0]),
        by_node_(job.scratch.by_node[0]) {}

  /// Leaves the change in x in `dx`, and that in y in the scratch.
  void run(double* dx) {
    set_force();
    if (job_.link_input != nullptr) {
      multiply_transposed<Sign::plus, V>(shape_.link_entries(), link_values(batch_),
                                         job_.link_input, force_);
    }
    double* first_dx = job_.scratch.by_variable[1];
    yield_to_force(first_dx);
    set_row_errors(first_dx);
    const Array<V> kept_dx = Array<V>(by_node_).from(shape_.rows);
    for (int k = 0; k < count_of(shape_.kept); ++k) {
      kept_dx.set(k, splat<V>(0) - Array<V>(force_)[shape_.kept[k]]);
    }

    solve_factored<V>(job_, by_node_);
    multiply_transposed<Sign::plus, V>(shape_.own_entries(), batch_.data.entry, by_node_, force_);
    yield_to_force(dx);
    for (int k = 0; k < count_of(shape_.kept); ++k) {
      const int j = shape_.kept[k];
      Array<V>(dx).add(j, IfThenElseZero(Array<V>(batch_.size)[j] > splat<V>(0), kept_dx[k]));
    }
    if (job_.link_sums == nullptr) return;
    multiply<Sign::plus, V>(shape_.link_entries(), link_values(batch_), dx, job_.link_sums);
  }

  /// After `run`, stores the change in y and what is left of the kept variables' equations.
  void commit_duals() {
    const Flat dy(batch_.dy);
    const Flat change(by_node_);
    for (int k = 0, end = flat_rows(batch_); k < end; ++k) {
      dy.set(k, pass_ == Pass::refinement ? dy[k] + change[k] : change[k]);
    }
    for (int k = 0; k < count_of(shape_.kept); ++k) {
      const int j = shape_.kept[k];
      const V size = Array<V>(batch_.size)[j];
      const V resistance = Array<V>(batch_.kept_stiffness)[k] * Array<V>(by_node_)[shape_.rows + k];
      const V error = IfThenElseZero(size > splat<V>(0), Array<V>(force_)[j] - resistance);
      Array<V>(batch_.kept_error).set(k, error);
      job_.totals.dual_error += sum_of(Abs(error) * size);
    }
  }

  /// By how much `dx` misses each row's target.
  void set_row_errors(const double* dx) {
    set_row_targets(job_, 1 - aim_.keep_primal, batch_.residual, by_node_);
    if (pass_ != Pass::affine) add_cone_bends<V>(batch_, aim_.second_order, by_node_);
    multiply<Sign::minus, V>(shape_.own_entries(), batch_.data.entry, dx, by_node_);
  }

 private:
  void set_force() {
    const int end = flat_variables(batch_);
    const Flat force(force_);
    const Flat gradient(batch_.gradient);
    if (pass_ == Pass::affine) {
      for (int k = 0; k < end; ++k) force.set(k, hn::Neg(gradient[k]));
    } else if (pass_ == Pass::corrector) {
      const BoundArrays arrays(batch_);
      const Flat affine_dx(batch_.affine_dx);
      const Aim aim = aim_;
      for (int k = 0; k < end; ++k) {
        const Bounds bounds = arrays[k];
        const Sides pull = bounds.pull(aim, affine_dx[k]);
        const Wide residual = gradient[k] - bounds.dual.lower + bounds.dual.upper;
        force.set(k, splat(aim.keep_dual) * residual - gradient[k] + (pull.lower - pull.upper));
      }
    } else {
      for (int k = 0; k < end; ++k) force.set(k, splat(0));
      for (int k = 0; k < count_of(shape_.kept); ++k) {
        Array<V>(force_).set(shape_.kept[k], Array<V>(batch_.kept_error)[k]);
      }
    }
  }

  void yield_to_force(double* out) const {
    const int end = flat_variables(batch_);
    const Flat force(force_);
    const Flat compliance(batch_.compliance);
    const Flat dx(batch_.dx);
    if (pass_ == Pass::refinement) {
      for (int k = 0; k < end; ++k) Flat(out).set(k, dx[k] + compliance[k] * force[k]);
    } else {
      for (int k = 0; k < end; ++k) Flat(out).set(k, compliance[k] * force[k]);
    }
  }

  const Job& job_;
  const Batch& batch_;
  const Shape& shape_;
  const Pass pass_;
  const Aim aim_;
  double* const force_;
  double* const by_node_;
};

/// How far a direction can go, and what it does to the gap.
template <bool Affine>
void measure_direction(const Job& job, const Aim aim) {
  const BoundArrays arrays(job.batch);
  const Flat affine_dx(job.batch.affine_dx);
  const Flat corrected_dx(job.batch.dx);
  const Wide zero = splat(0);
  Wide primal_rate = zero;
  Wide dual_rate = zero;
  Wide by_primal = zero;
  Wide by_dual = zero;
  Wide by_both = zero;
  for (int k = 0, end = flat_variables(job.batch); k < end; ++k) {
    const Bounds bounds = arrays[k];
    const Wide dx = Affine ? affine_dx[k] : corrected_dx[k];
    const Sides pull = Affine ? Sides{zero, zero} : bounds.pull(aim, affine_dx[k]);
    const Sides change = bounds.dual_change(pull, dx);
    const Sides rate = {zero - dx * bounds.inverse.lower, dx * bounds.inverse.upper};
    primal_rate = Max(primal_rate, Max(rate.lower, rate.upper));
    if constexpr (Affine) {
      dual_rate = Max(dual_rate, splat(1) - Min(rate.lower, rate.upper));
    } else {
      const Wide least = splat(1 / far_bound);
      const Sides dual = {Max(bounds.dual.lower, least), Max(bounds.dual.upper, least)};
      const Wide fall = Min(change.lower * dual.upper, change.upper * dual.lower);
      dual_rate = Max(dual_rate, hn::Neg(fall) / (dual.lower * dual.upper));
    }
    by_primal = by_primal + dx * (bounds.dual.lower - bounds.dual.upper);
    by_dual = by_dual + (bounds.slack.lower * change.lower + bounds.slack.upper * change.upper);
    by_both = by_both + dx * (change.lower - change.upper);
  }
  job.totals.merge({.primal_rate = max_of(primal_rate),
                    .dual_rate = max_of(dual_rate),
                    .gap_by_primal = sum_of(by_primal),
                    .gap_by_dual = sum_of(by_dual),
                    .gap_by_both = sum_of(by_both)});
}

template <class V>
void respond(const Job& job, Pass pass, const Aim& aim) {
  if (job.batch.shape->outline.links == 0) return;
  NewtonSolve<V>(job, pass, aim).run(job.scratch.by_variable[2]);
}

template <class V>
void complete(const Job& job, Pass pass, const Aim& aim) {
  NewtonSolve<V> solve(job, pass, aim);
  if (pass == Pass::affine) {
    solve.run(job.batch.affine_dx);
    measure_direction<true>(job, aim);
  } else {
    solve.run(job.batch.dx);
    solve.commit_duals();
    measure_direction<false>(job, aim);
  }
  const double* dx = pass == Pass::affine ? job.batch.affine_dx : job.batch.dx;
  job.totals.primal_rate = std::max(job.totals.primal_rate, cone_rate<V>(job.batch, dx));
}

template <class V>
void measure_error(const Job& job, const Aim& aim) {
  NewtonSolve<V>(job, Pass::corrector, aim).set_row_errors(job.batch.dx);
  note_row_error(job, job.scratch.by_node[0]);
}

}  // namespace netwatt::solver::HWY_NAMESPACE
