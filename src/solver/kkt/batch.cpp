#include "solver/kkt/batch.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>

namespace netwatt::solver {

Arena::Arena(std::size_t doubles, bool dense) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t large_page = std::size_t{2} << 20;
  const std::size_t bytes = std::max(doubles * sizeof(double), cache_line);
  const std::size_t alignment = dense && bytes >= large_page / 2 ? large_page : cache_line;
  bytes_ = (bytes + alignment - 1) / alignment * alignment;
  memory_.reset(static_cast<double*>(std::aligned_alloc(alignment, bytes_)));
  if (memory_ == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == large_page) madvise(memory_.get(), bytes_, MADV_HUGEPAGE);
#endif
}

void Arena::forget() const {
  if (memory_ != nullptr) madvise(memory_.get(), bytes_, MADV_DONTNEED);
}

void Arena::Release::operator()(double* memory) const { std::free(memory); }

Coefficients Coefficients::carve(const Shape& shape, int lanes, Carver& carver) {
  const std::size_t variables = static_cast<std::size_t>(shape.variables) * lanes;
  return {carver.take(shape.entries.size() * lanes), carver.take(variables),
          carver.take(variables)};
}

Batch Batch::carve(const Shape& shape, int lanes, Carver& lasting, Carver& passing) {
  const auto take = [&](Carver& carver, std::size_t count, std::initializer_list<double**> arrays) {
    for (double** array : arrays) *array = carver.take(count * lanes);
  };
  Batch batch{.shape = &shape, .lanes = lanes};
  take(lasting, shape.variables,
       {&batch.size, &batch.lower, &batch.upper, &batch.x, &batch.lower_dual, &batch.upper_dual});
  take(lasting, shape.rows, {&batch.b, &batch.y, &batch.row_weight});
  take(lasting, shape.cones.size(), {&batch.cone_weight});

  take(passing, shape.variables, {&batch.compliance, &batch.affine_dx, &batch.dx});
  batch.gradient = batch.dx;
  take(passing, shape.rows, {&batch.residual, &batch.dy});
  take(passing, shape.kept.size(), {&batch.kept_stiffness, &batch.kept_error});
  take(passing, shape.pivots(), {&batch.inverse_pivot});
  take(passing, shape.plan.head_entries.size(), {&batch.head_factor});
  return batch;
}

Scratch Scratch::carve(const Shape& shape, int lanes, Carver& carver) {
  const auto take = [&](std::size_t count) { return carver.take(count * lanes); };
  Scratch scratch{};
  for (double*& array : scratch.by_variable) array = take(shape.variables);
  for (double*& array : scratch.by_node) array = take(shape.plan.nodes());
  scratch.link_input = take(shape.outline.links);
  scratch.matrix = take(shape.plan.slots());

  constexpr std::size_t spare_rows = 32;
  constexpr std::size_t spare_columns = 8;
  std::size_t panel = 0;
  for (const Supernode& node : shape.plan.supernodes) {
    panel = std::max(panel, (node.height + spare_rows) * (node.width + spare_columns));
  }
  scratch.panel = carver.take(panel);
  scratch.data = Coefficients::carve(shape, lanes, carver);
  return scratch;
}

}  // namespace netwatt::solver
