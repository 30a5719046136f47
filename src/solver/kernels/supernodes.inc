// The tail of the root's factorisation: dense supernodes, vectorised down their columns.

namespace netwatt::solver::HWY_NAMESPACE {

/// One over a pivot, whose sign is known: rows are positive and kept variables negative. A pivot
/// of the wrong sign is rounding error, and only its size counts. Zero holds its node still.
template <class V>
HWY_INLINE V invert_pivot(V pivot, bool is_row) {
  const V size = Abs(pivot);
  return IfThenElseZero(size > splat<V>(1 / far_bound), splat<V>(is_row ? 1 : -1) / size);
}

/// Factors one supernode and passes its updates on. The matrix keeps L D, not L.
class SupernodeFactor {
 public:
  HWY_INLINE SupernodeFactor(const Job& job, const Supernode& node)
      : structure_(*job.batch.structure),
        plan_(structure_.plan),
        node_(node),
        stride_(((node.height + tile_rows + group) / width<Wide> + 1) * width<Wide>),
        matrix_(job.scratch.matrix),
        inverse_pivot_(job.batch.inverse_pivot),
        panel_(job.scratch.panel),
        updates_(panel_ + stride_ * node.width) {}

  void run() {
    for (int first = 0; first < node_.width; first += group) finish_columns(first);
    relative_ = plan_.relative.data() + node_.relative;
    for (int first = node_.width; first < node_.height; first += group) {
      sum_updates(first, node_.width);
      for (int t = first; t < std::min(first + group, node_.height); ++t) {
        scatter(t, updates_ + (t - first) * stride_);
      }
    }
  }

 private:
  static constexpr int group = 4;
  static constexpr int tile_rows = 2 * width<Wide>;
  static constexpr int widest = 64;

  /// Column c of the supernode in the matrix, indexed by the supernode's rows from c on.
  HWY_INLINE double* stored(int c) const { return matrix_ + plan_.start[node_.first + c] - c; }

  /// What the first `columns` columns take from columns `first` to `first + group`.
  void sum_updates(int first, int columns) {
    double factors[widest * group];
    for (int c = 0; c < columns; ++c) {
      const double* column = panel_ + c * stride_ + first;
      for (int g = 0; g < group; ++g) factors[c * group + g] = column[g] * inverse_[c];
    }
    for (int row = first; row < node_.height; row += tile_rows) {
      Wide sums[group][2];
      for (auto& sum : sums) sum[0] = sum[1] = splat(0);
      for (int c = 0; c < columns; ++c) {
        const Flat column(panel_ + c * stride_ + row);
        const Wide top = column[0];
        const Wide bottom = column[1];
#pragma GCC unroll 4
        for (int g = 0; g < group; ++g) {
          const Wide factor = splat(factors[c * group + g]);
          sums[g][0] = hn::MulAdd(factor, top, sums[g][0]);
          sums[g][1] = hn::MulAdd(factor, bottom, sums[g][1]);
        }
      }
#pragma GCC unroll 4
      for (int g = 0; g < group; ++g) {
        Flat(updates_ + g * stride_ + row).set(0, sums[g][0]);
        Flat(updates_ + g * stride_ + row).set(1, sums[g][1]);
      }
    }
  }

  void finish_columns(int first) {
    if (first > 0) sum_updates(first, first);
    for (int c = first; c < std::min(first + group, node_.width); ++c) {
      double* column = panel_ + c * stride_;
      std::copy(stored(c) + c, stored(c) + node_.height, column + c);
      std::fill(column + node_.height, column + stride_, 0.0);
      if (first > 0) subtract_multiple(1, updates_ + (c - first) * stride_, c);
      for (int before = first; before < c; ++before) {
        const double* source = panel_ + before * stride_;
        subtract_multiple(source[c] * inverse_[before], source, c);
      }
      const int pivot_node = plan_.node_at[node_.first + c];
      inverse_[c] = inverse_pivot_[pivot_node] = invert_pivot(column[c], pivot_node < structure_.rows);
      if (c > 0) std::copy(column + c, column + node_.height, stored(c) + c);
    }
  }

  HWY_INLINE void subtract_multiple(double factor, const double* source, int c) const {
    double* column = panel_ + c * stride_;
    int row = c;
    for (; row + width<Wide> <= node_.height; row += width<Wide>) {
      Flat(column + row).subtract(0, splat(factor) * Input<Wide>(source + row)[0]);
    }
    for (; row < node_.height; ++row) column[row] -= factor * source[row];
  }

  /// Subtracts `update` from the later column that is row t of this supernode.
  HWY_INLINE void scatter(int t, const double* update) {
    const int column = plan_.row[plan_.start[node_.first] + t];
    const int leader = plan_.leader[column - plan_.head];
    if (leader != target_) {
      target_ = leader;
      places_ = relative_;
      relative_ += node_.height - t;
    }
    double* target = matrix_ + plan_.start[column] - (column - leader);
    const int* place = places_++;
#pragma GCC unroll 4
    for (int row = t; row < node_.height; ++row) target[*place++] -= update[row];
  }

  const KktStructure& structure_;
  const Elimination& plan_;
  const Supernode node_;
  const std::ptrdiff_t stride_;
  double* const matrix_;
  double* const inverse_pivot_;
  double* const panel_;
  double* const updates_;
  double inverse_[widest];
  int target_ = -1;
  const int* places_ = nullptr;
  const int* relative_ = nullptr;
};

/// Solves with the tail's L D Lᵀ in place.
inline void solve_tail(const Job& job, double* by_node) {
  const Elimination& plan = job.batch.structure->plan;
  const double* inverse_pivot = job.batch.inverse_pivot;
  double* dense = job.scratch.panel;
  double* by_position = job.scratch.by_node[1];
  for (int k = plan.head; k < plan.pivots; ++k) by_position[k] = by_node[plan.node_at[k]];

  for (const Supernode& node : plan.supernodes) {
    const int* rows = &plan.row[plan.start[node.first]];
    for (int i = 0; i < node.height; ++i) dense[i] = by_position[rows[i]];
    for (int c = 0; c < node.width; ++c) {
      const double* column = job.scratch.matrix + plan.start[node.first + c] - c;
      const double factor = dense[c] * inverse_pivot[plan.node_at[node.first + c]];
      int i = node.height;
      for (; i - width < Wide >> c; i -= width<Wide>) {
        const int top = i - width<Wide>;
        Flat(dense + top).subtract(0, splat(factor) * Input<Wide>(column + top)[0]);
      }
      for (--i; i > c; --i) dense[i] -= factor * column[i];
    }
    for (int i = 0; i < node.height; ++i) by_position[rows[i]] = dense[i];
  }

  for (auto node = plan.supernodes.rbegin(); node != plan.supernodes.rend(); ++node) {
    const int* rows = &plan.row[plan.start[node->first]];
    for (int i = 0; i < node->height; ++i) dense[i] = by_position[rows[i]];
    for (int c = node->width - 1; c >= 0; --c) {
      const double* column = job.scratch.matrix + plan.start[node->first + c] - c;
      Wide sums = splat(0);
      int i = node->height;
      for (; i - width < Wide >> c; i -= width<Wide>) {
        const int top = i - width<Wide>;
        sums = hn::MulAdd(Input<Wide>(column + top)[0], Flat(dense + top)[0], sums);
      }
      double rest = dense[c] - sum_of(sums);
      for (--i; i > c; --i) rest -= column[i] * dense[i];
      const int pivot_node = plan.node_at[node->first + c];
      dense[c] = rest * inverse_pivot[pivot_node];
      by_position[node->first + c] = by_node[pivot_node] = dense[c];
    }
  }
}

}  // namespace netwatt::solver::HWY_NAMESPACE
