// Arithmetic that reads the same for a vector of lanes and for a plain double.

namespace netwatt::solver::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using WideTag = hn::ScalableTag<double>;
using Wide = hn::Vec<WideTag>;

template <class V>
constexpr bool is_plain = std::is_same_v<V, double>;
template <class V>
constexpr int width = is_plain<V> ? 1 : static_cast<int>(hn::MaxLanes(WideTag()));

// Highway's names, for plain doubles.
// NOLINTBEGIN(readability-identifier-naming)
HWY_INLINE double Abs(double a) { return std::abs(a); }
HWY_INLINE double Sqrt(double a) { return std::sqrt(a); }
HWY_INLINE double Min(double a, double b) { return a < b ? a : b; }
HWY_INLINE double Max(double a, double b) { return a > b ? a : b; }
HWY_INLINE bool And(bool a, bool b) { return a && b; }
HWY_INLINE double IfThenElse(bool mask, double yes, double no) { return mask ? yes : no; }
HWY_INLINE double IfThenElseZero(bool mask, double yes) { return mask ? yes : 0; }
// NOLINTEND(readability-identifier-naming)

template <class V = Wide>
HWY_INLINE V splat(double value) {
  if constexpr (is_plain<V>) {
    return value;
  } else {
    return hn::Set(WideTag(), value);
  }
}

HWY_INLINE double sum_of(double value) { return value; }
HWY_INLINE double sum_of(Wide value) { return hn::GetLane(hn::SumOfLanes(WideTag(), value)); }
HWY_INLINE double max_of(double value) { return value; }
HWY_INLINE double max_of(Wide value) { return hn::GetLane(hn::MaxOfLanes(WideTag(), value)); }

/// An array of doubles seen as an array of V.
template <class V, class Number = double>
class Array {
 public:
  HWY_INLINE explicit Array(Number* data) : data_(data) {}

  HWY_INLINE V operator[](std::ptrdiff_t k) const {
    if constexpr (is_plain<V>) {
      return data_[k];
    } else {
      return hn::LoadU(WideTag(), data_ + k * width<V>);
    }
  }
  HWY_INLINE void set(std::ptrdiff_t k, V value) const {
    if constexpr (is_plain<V>) {
      data_[k] = value;
    } else {
      hn::StoreU(value, WideTag(), data_ + k * width<V>);
    }
  }
  HWY_INLINE void add(std::ptrdiff_t k, V value) const { set(k, (*this)[k] + value); }
  HWY_INLINE void subtract(std::ptrdiff_t k, V value) const { set(k, (*this)[k] - value); }
  HWY_INLINE Array from(std::ptrdiff_t k) const { return Array(data_ + k * width<V>); }

 private:
  Number* data_;
};

template <class V>
using Input = Array<V, const double>;

/// Passes that treat every item alike use whole vectors even on the root, which is padded for it.
using Flat = Array<Wide>;
HWY_INLINE int flat_variables(const Batch& batch) {
  return batch.structure->variables * batch.lanes / width<Wide>;
}
HWY_INLINE int flat_rows(const Batch& batch) {
  return batch.structure->rows * batch.lanes / width<Wide>;
}

enum class Sign { plus, minus };

/// out ± A in, for the entries of A whose values start at `values`.
template <Sign S, class V>
HWY_INLINE void multiply(std::span<const Entry> entries, const double* values, const double* in,
                         double* out) {
  const Input<V> a(values);
  const Input<V> source(in);
  const Array<V> target(out);
  const std::size_t count = entries.size();
#pragma GCC unroll 4
  for (std::size_t k = 0; k < count; ++k) {
    const V term = a[k] * source[entries[k].column];
    S == Sign::plus ? target.add(entries[k].row, term) : target.subtract(entries[k].row, term);
  }
}

/// out ± Aᵀ in.
template <Sign S, class V>
HWY_INLINE void multiply_transposed(std::span<const Entry> entries, const double* values,
                                    const double* in, double* out) {
  const Input<V> a(values);
  const Input<V> source(in);
  const Array<V> target(out);
  const std::size_t count = entries.size();
#pragma GCC unroll 4
  for (std::size_t k = 0; k < count; ++k) {
    const V term = a[k] * source[entries[k].row];
    const int column = entries[k].column;
    S == Sign::plus ? target.add(column, term) : target.subtract(column, term);
  }
}

HWY_INLINE const double* link_values(const Batch& batch) {
  return batch.data.entry +
         static_cast<std::ptrdiff_t>(batch.structure->first_link_entry) * batch.lanes;
}

HWY_INLINE const double* border_values(const Batch& batch) {
  return batch.data.entry + batch.structure->entries.size() * batch.lanes;
}

/// Takes from each of a block's rows what the border's variables, in `Job::link_input`, put in it.
template <class V>
HWY_INLINE void subtract_border_terms(const Job& job, double* by_row) {
  if (job.link_input == nullptr) return;
  multiply<Sign::minus, V>(job.batch.structure->pattern.border_entries, border_values(job.batch),
                           job.link_input, by_row);
}

/// Sums Aᵀ y over a block's rows for each of the border's variables.
template <class V>
HWY_INLINE void sum_border_duals(const Job& job, const double* y) {
  multiply_transposed<Sign::plus, V>(job.batch.structure->pattern.border_entries,
                                     border_values(job.batch), y, job.link_sums);
}

/// For the root: what the blocks summed for its variable j, which is in the border.
HWY_INLINE double sum_from_blocks(const Job& job, int j) {
  return job.from_blocks[job.batch.structure->rows + j];
}

}  // namespace netwatt::solver::HWY_NAMESPACE
