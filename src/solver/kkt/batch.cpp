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

Coefficients Coefficients::carve(const KktStructure& structure, int lanes, Carver& carver) {
  const std::size_t variables = static_cast<std::size_t>(structure.variables) * lanes;
  return {carver.take(structure.coefficients() * lanes), carver.take(variables),
          carver.take(variables)};
}

Batch Batch::carve(const KktStructure& structure, int lanes, Carver& lasting, Carver& passing) {
  const auto take = [&](Carver& carver, std::size_t count, std::initializer_list<double**> arrays) {
    for (double** array : arrays) *array = carver.take(count * lanes);
  };
  Batch batch{.structure = &structure, .lanes = lanes};
  take(lasting, structure.variables,
       {&batch.size, &batch.lower, &batch.upper, &batch.x, &batch.lower_dual, &batch.upper_dual});
  take(lasting, structure.rows, {&batch.b, &batch.y, &batch.row_weight});
  take(lasting, structure.cones.size(), {&batch.cone_weight});

  take(passing, structure.variables, {&batch.inverse_scaling, &batch.affine_dx, &batch.dx});
  batch.gradient = batch.dx;
  take(passing, structure.rows, {&batch.residual, &batch.dy});
  take(passing, structure.kept.size(), {&batch.kept_scaling, &batch.kept_error});
  take(passing, structure.pivots(), {&batch.inverse_pivot});
  take(passing, structure.plan.head_entries.size(), {&batch.head_factor});
  take(passing, structure.plan.border_entries.size(), {&batch.border_factor});
  take(passing, structure.plan.keeps_border_factor ? structure.pivots() : 0, {&batch.half_solved});
  return batch;
}

Scratch Scratch::carve(const KktStructure& structure, int lanes, Carver& carver) {
  const auto take = [&](std::size_t count) { return carver.take(count * lanes); };
  Scratch scratch{};
  for (double*& array : scratch.by_variable) array = take(structure.variables);
  for (double*& array : scratch.by_node) array = take(structure.plan.nodes());
  scratch.link_input = take(structure.pattern.links);
  scratch.matrix = take(structure.plan.slots());

  constexpr std::size_t spare_rows = 32;
  constexpr std::size_t spare_columns = 8;
  std::size_t panel = 0;
  for (const Supernode& node : structure.plan.supernodes) {
    panel = std::max(panel, (node.height + spare_rows) * (node.width + spare_columns));
  }
  scratch.panel = carver.take(panel);
  scratch.data = Coefficients::carve(structure, lanes, carver);
  return scratch;
}

}  // namespace netwatt::solver
