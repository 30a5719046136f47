// Forming, factoring and solving the quasi-definite system of a `KktStructure`.

namespace netwatt::solver::HWY_NAMESPACE {

/// Sums A D⁻¹ Aᵀ along the diagonal, by node.
template <class V>
HWY_INLINE void sum_diagonal(const Job& job, const double* inverse_scaling, double* by_node) {
  const KktStructure& structure = *job.batch.structure;
  const Input<V> weight(inverse_scaling);
  const auto add_squares = [&](std::span<const Entry> entries, Input<V> a, Array<V> sums) HWY_ATTR {
    for (std::size_t k = 0; k < entries.size(); ++k) {
      sums.add(entries[k].row, a[k] * a[k] * weight[entries[k].column]);
    }
  };
  std::fill_n(by_node, structure.plan.nodes() * width<V>, 0.0);
  add_squares(structure.own_entries(), Input<V>(job.batch.data.entry), Array<V>(by_node));
  add_squares(structure.link_entries(), Input<V>(link_values(job.batch)),
              Array<V>(by_node).from(structure.pivots()));
}

template <class V>
void assemble(const Job& job, const Regularisation& regularisation) {
  const Batch& batch = job.batch;
  const KktStructure& structure = *batch.structure;
  const Array<V> matrix(job.scratch.matrix);
  const Array<V> a(batch.data.entry);
  const Array<V> inverse_scaling(batch.inverse_scaling);
  const Array<V> diagonal(job.scratch.by_node[0]);

  const Flat weight(job.scratch.by_variable[0]);
  const Wide slack = splat(regularisation.slack / regularisation.mu);
  for (int k = 0, end = flat_variables(batch); k < end; ++k) {
    const Wide x = Flat(batch.x)[k];
    const Wide least = splat(1e-2) * Flat(batch.size)[k];
    weight.set(k, Flat(batch.inverse_scaling)[k] + slack * (x * x + least * least));
  }
  sum_diagonal<V>(job, job.scratch.by_variable[0], job.scratch.by_node[0]);
  const V share = splat<V>(regularisation.dual);
  for (const KeptEntry& kept : std::span(structure.kept_entries)) {
    // A row is regularised as if its kept variables were eliminated, so that no pivot is zero.
    const V scaling = Array<V>(batch.kept_scaling)[kept.variable];
    const V entry = IfThenElseZero(scaling < splat<V>(far_bound / 2), a[kept.entry]);
    matrix.add(kept.slot, entry);
    const V size = Array<V>(batch.size)[structure.kept[kept.variable]];
    const V term = entry * size;
    diagonal.add(kept.row_node,
                 share * term * term / (scaling * size * size + splat<V>(regularisation.mu)));
  }
  const V least_pivot = splat<V>(0.1 * regularisation.dual / regularisation.primal);
  for (int k = 0; k < count_of(structure.border_slots); ++k) {
    // A row may have no other variable that can move, so it needs a pivot of its own.
    const Entry& place = structure.pattern.border_entries[k];
    const V entry = Input<V>(border_values(batch))[k];
    const V row_weight = Array<V>(batch.row_weight)[place.row];
    matrix.add(structure.border_slots[k], entry);
    diagonal.add(place.row, IfThenElseZero(row_weight > splat<V>(0), least_pivot / (row_weight * row_weight)));
  }
  for (int k = 0; k < count_of(structure.kept); ++k) {
    diagonal.subtract(structure.rows + k, Array<V>(batch.kept_scaling)[k]);
  }
  const std::span<const int> diagonal_slot(structure.diagonal_slot);
  for (std::size_t node = 0; node < diagonal_slot.size(); ++node) {
    matrix.add(diagonal_slot[node], diagonal[node] + share * diagonal[node]);
  }
  for (const Product& product : std::span(structure.products)) {
    matrix.add(product.slot, a[product.first] * a[product.second] * inverse_scaling[product.variable]);
  }
}

template <class V>
void eliminate_head(const Job& job) {
  const Elimination& plan = job.batch.structure->plan;
  const int rows = job.batch.structure->rows;
  const int head = plan.head;
  const int* start = plan.start.data();
  const int* node_at = plan.node_at.data();
  const int* own_count = plan.head_count.data();
  const int* slot = plan.update_slot.data();
  const Array<V> matrix(job.scratch.matrix);
  const Array<V> inverse_pivot(job.batch.inverse_pivot);
  const Array<V> packed(job.batch.head_factor);
  const Array<V> packed_border(job.batch.border_factor);
  const bool keeps_border = plan.keeps_border_factor;
  std::ptrdiff_t next = 0;
  std::ptrdiff_t next_in_border = 0;
  for (int k = 0; k < head; ++k) {
    const V inverse = invert_pivot(matrix[start[k]], node_at[k] < rows);
    inverse_pivot.set(node_at[k], inverse);
    const int own_end = start[k] + own_count[k];
    const int end = start[k + 1];
    for (int i = start[k] + 1; i < end; ++i) {
      const V factor = matrix[i] * inverse;
      if (i <= own_end) {
        packed.set(next++, factor);
      } else if (keeps_border) {
        packed_border.set(next_in_border++, factor);
      }
      for (int j = i; j < end; ++j) matrix.subtract(*slot++, factor * matrix[j]);
    }
  }
}

template <class V>
void factor(const Job& job, const Regularisation& regularisation) {
  assemble<V>(job, regularisation);
  eliminate_head<V>(job);
  for (const Supernode& node : job.batch.structure->plan.supernodes) SupernodeFactor(job, node).run();
}

/// L⁻¹ in place, over the head's columns.
template <class V>
void substitute_forward(const Job& job, double* by_node) {
  multiply<Sign::minus, V>(job.batch.structure->plan.head_entries, job.batch.head_factor, by_node, by_node);
}

/// L⁻ᵀ likewise.
template <class V>
void substitute_back_in_head(const Job& job, double* by_node) {
  const std::span<const Entry> entries(job.batch.structure->plan.head_entries);
  const Array<V> value(by_node);
  const Array<V> packed(job.batch.head_factor);
  for (std::ptrdiff_t k = std::ssize(entries) - 1; k >= 0; --k) {
    value.subtract(entries[k].column, packed[k] * value[entries[k].row]);
  }
}

/// After `substitute_forward`, finishes solving the factored system.
template <class V>
void substitute_backward(const Job& job, double* by_node) {
  const Elimination& plan = job.batch.structure->plan;
  const Array<V> value(by_node);
  const Array<V> inverse_pivot(job.batch.inverse_pivot);
  if (plan.supernodes.empty()) {
    const int pivots = plan.pivots;
    for (int node = 0; node < pivots; ++node) value.set(node, value[node] * inverse_pivot[node]);
  } else {
    for (const int node : std::span(plan.node_at).first(plan.head)) {
      value.set(node, value[node] * inverse_pivot[node]);
    }
    solve_tail(job, by_node);
  }
  substitute_back_in_head<V>(job, by_node);
}

}  // namespace netwatt::solver::HWY_NAMESPACE
