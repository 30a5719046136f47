#include "solver/interior_point/workspace.hpp"

#include <algorithm>

#include "parallel/parallel.hpp"

namespace netwatt::solver {
namespace {

/// With fewer variables in lanes, waking a thread costs more than it saves.
constexpr std::size_t variables_per_thread = 6000;
constexpr std::size_t doubles_worth_giving_back = std::size_t{1} << 24;

/// Clears a section's sums, and gives the job for its batches their links' values.
void open_section(Section& section, const Scratch& scratch, const double* root_values) {
  section.totals = {};
  std::fill(section.link_sums.begin(), section.link_sums.end(), 0.0);
  if (root_values == nullptr) return;
  for (std::size_t k = 0; k < section.link_rows.size(); ++k) {
    scratch.link_input[k] = root_values[section.link_rows[k]];
  }
}

}  // namespace

Workspace::Workspace(const Program& program, BackEnd back_end, const Kernels& kernels)
    : kernels_(kernels),
      partition_(program, back_end, kernels.lanes),
      sections_(make_sections(partition_, kernels.lanes)) {
  shapes_.reserve(partition_.kinds.size() + 1);
  for (const Kind& kind : partition_.kinds) {
    shapes_.emplace_back(kind.outline, 1, std::span<const Entry>(), false);
  }
  plan_root();
  carve_memory();
}

void Workspace::plan_root() {
  const auto repeats_last = [&](int s) {
    return s > 0 && sections_[s].kind == sections_[s - 1].kind &&
           sections_[s].shares_links == sections_[s - 1].shares_links &&
           sections_[s].link_rows == sections_[s - 1].link_rows;
  };
  const auto pattern_of = [&](const Section& section) {
    return section.schur_pattern(shapes_[section.kind], kernels_.lanes);
  };
  std::vector<Entry> cliques;
  for (int s = 0; s < count_of(sections_); ++s) {
    if (repeats_last(s)) continue;
    for (const Entry& entry : pattern_of(sections_[s])) {
      if (entry.row != entry.column) cliques.push_back(entry);
    }
  }
  const Shape& root =
      shapes_.emplace_back(std::move(partition_.root), kernels_.lanes, cliques, true);
  for (int s = 0; s < count_of(sections_); ++s) {
    Section& section = sections_[s];
    if (repeats_last(s)) {
      section.schur_slots = sections_[s - 1].schur_slots;
    } else {
      for (const Entry& entry : pattern_of(section)) {
        section.schur_slots.push_back(root.plan.slot(entry.row, entry.column));
      }
    }
    section.schur.resize(section.schur_slots.size());
  }
  from_blocks_.resize(root.rows);
}

void Workspace::carve_memory() {
  Carver dense;
  Carver passing;
  Carver sparse;
  carve_batches(dense, passing, sparse);
  const bool is_large = passing.used() > doubles_worth_giving_back;
  dense_memory_ = Arena(dense.used() + (is_large ? 0 : passing.used()), true);
  if (is_large) passing_memory_ = Arena(passing.used(), true);
  sparse_memory_ = Arena(sparse.used(), false);
  dense = Carver(dense_memory_.data());
  passing = Carver(passing_memory_.data());
  sparse = Carver(sparse_memory_.data());
  carve_batches(dense, is_large ? passing : dense, sparse);
}

void Workspace::carve_batches(Carver& lasting, Carver& passing, Carver& sparse) {
  const int lanes = kernels_.lanes;
  root_ = Batch::carve(shapes_.back(), 1, lasting, passing);
  root_scratch_ = Scratch::carve(shapes_.back(), 1, lasting);
  root_.data = root_scratch_.data;
  for (Section& section : sections_) {
    const Shape& shape = shapes_[section.kind];
    section.batches.resize((section.blocks.size() + lanes - 1) / lanes);
    section.own_data.resize(section.batches.size());
    for (int k = 0; k < count_of(section.batches); ++k) {
      section.own_data[k] = Coefficients::carve(shape, lanes, k == 0 ? lasting : sparse);
      section.batches[k] = Batch::carve(shape, lanes, lasting, passing);
    }
  }
}

int Workspace::blocks_in_lanes() const {
  int blocks = 0;
  for (const Kind& kind : partition_.kinds) blocks += count_of(kind.blocks);
  return blocks;
}

void Workspace::set_threads(int threads) {
  if (sections_.empty()) return;
  std::size_t variables = 0;
  std::size_t scratch = 0;
  for (int kind = 0; kind < count_of(partition_.kinds); ++kind) {
    variables += partition_.kinds[kind].blocks.size() * shapes_[kind].variables;
    Carver counter;
    Scratch::carve(shapes_[kind], kernels_.lanes, counter);
    scratch = std::max(scratch, counter.used());
  }
  const auto worthwhile = static_cast<int>(variables / variables_per_thread);
  threads_ = worthwhile < 2 ? 1 : std::min(resolve_threads(threads), worthwhile);
  while (count_of(scratch_memory_) < threads_) scratch_memory_.emplace_back(scratch, false);
}

template <class Visit>
void Workspace::for_each_section(const Visit& visit) {
  parallel_for(count_of(sections_), threads_, [&](int index, int worker) {
    Section& section = sections_[index];
    Carver carver(scratch_memory_[worker].data());
    visit(section, Scratch::carve(shapes_[section.kind], kernels_.lanes, carver));
  });
}

template <class BatchPass>
Totals Workspace::run_blocks(const double* root_values, const BatchPass& pass) {
  for_each_section([&](Section& section, const Scratch& scratch) {
    open_section(section, scratch, root_values);
    const double* input = root_values == nullptr ? nullptr : scratch.link_input;
    Totals totals;
    for (const Batch& batch : section.batches) {
      pass(Job{batch, scratch, totals, input, section.link_sums.data()});
    }
    section.totals = totals;
  });
  return gather_sections();
}

Totals Workspace::gather_sections() {
  Totals totals;
  if (sections_.empty()) return totals;
  std::fill(from_blocks_.begin(), from_blocks_.end(), 0.0);
  for (const Section& section : sections_) {
    totals.merge(section.totals);
    for (std::size_t k = 0; k < section.link_rows.size(); ++k) {
      from_blocks_[section.link_rows[k]] += section.link_sums[k];
    }
  }
  return totals;
}

Job Workspace::root_job(Totals& totals) const {
  return {root_,   root_scratch_, totals,
          nullptr, nullptr,       sections_.empty() ? nullptr : from_blocks_.data()};
}

Obstacle Workspace::load(const Program& program) {
  for_each_section([&](Section& section, const Scratch& scratch) {
    section.load(program, partition_, scratch);
  });
  clear_lanes(root_);
  Obstacle obstacle = load_lane(program, {root_, 0, partition_.source_of_root()});
  for (const Section& section : sections_) obstacle = std::max(obstacle, section.obstacle);
  return obstacle;
}

Totals Workspace::start_primal() {
  Totals totals = run_blocks(nullptr, kernels_.estimate_sizes);
  kernels_.estimate_sizes(root_job(totals));
  const double fallback = totals.sized > 0 ? totals.size / totals.sized : 1;
  // The root's row weights are still sizes, and its sums from the blocks are needed once more.
  double* row_sizes = root_scratch_.by_node[1];
  std::copy_n(root_.row_weight, from_blocks_.size(), row_sizes);
  kernels_.start_primal(root_job(totals), fallback);
  totals.merge(
      run_blocks(row_sizes, [&](const Job& job) { kernels_.start_primal(job, fallback); }));
  return totals;
}

void Workspace::start_dual(double mu) {
  Totals unused = run_blocks(nullptr, [&](const Job& job) { kernels_.start_dual(job, mu); });
  kernels_.start_dual(root_job(unused), mu);
}

void Workspace::start_warm(const Program& program, const Solution& guess, double mu,
                           double margin) {
  const auto load = [&](const Lane& lane) { load_guess(program, guess, lane); };
  load({root_, 0, partition_.source_of_root()});
  for_each_section([&](const Section& section, const Scratch& /*scratch*/) {
    section.for_each_lane(program, partition_, load);
  });
  Totals unused =
      run_blocks(root_.y, [&](const Job& job) { kernels_.start_warm(job, mu, margin); });
  kernels_.start_warm(root_job(unused), mu, margin);
}

void Workspace::shrink_sizes() {
  Totals unused = run_blocks(nullptr, kernels_.shrink_sizes);
  kernels_.shrink_sizes(root_job(unused));
}

Totals Workspace::linearise(const std::optional<Step>& step, const Regularisation& regularisation) {
  Totals totals;
  if (step) kernels_.advance(root_job(totals), *step);
  // The affine response is found here, while each batch and its factor are still in cache.
  for_each_section([&](Section& section, const Scratch& scratch) {
    const Shape& shape = shapes_[section.kind];
    const std::ptrdiff_t lanes = kernels_.lanes;
    open_section(section, scratch, root_.y);
    std::fill(section.link_response.begin(), section.link_response.end(), 0.0);
    std::fill_n(scratch.matrix, shape.plan.slots() * lanes, 0.0);
    Totals sums;
    for (const Batch& batch : section.batches) {
      const Job job{batch, scratch, sums, scratch.link_input, section.link_sums.data()};
      if (step) kernels_.advance(job, *step);
      kernels_.linearise(job, regularisation);
      kernels_.factor(job, regularisation);
      kernels_.respond({batch, scratch, sums, nullptr, section.link_response.data()}, Pass::affine,
                       {});
      std::fill_n(scratch.matrix, shape.plan.start[shape.pivots()] * lanes, 0.0);
    }
    section.totals = sums;
    section.take_schur(shape, kernels_.lanes, scratch.matrix);
  });
  totals = gather_sections();
  kernels_.linearise(root_job(totals), regularisation);

  std::fill_n(root_scratch_.matrix, root_.shape->plan.slots(), 0.0);
  for (Section& section : sections_) {
    for (std::size_t k = 0; k < section.schur.size(); ++k) {
      root_scratch_.matrix[section.schur_slots[k]] += section.schur[k];
    }
    section.link_sums.swap(section.link_response);
  }
  kernels_.factor(root_job(totals), regularisation);
  gather_sections();
  return totals;
}

Totals Workspace::solve(Pass pass, const Aim& aim, bool measure_error) {
  if (pass != Pass::affine) {
    run_blocks(nullptr, [&](const Job& job) { kernels_.respond(job, pass, aim); });
  }
  Totals totals;
  kernels_.complete(root_job(totals), pass, aim);
  totals.merge(run_blocks(root_scratch_.by_node[0], [&](Job job) {
    if (!measure_error) job.link_sums = nullptr;
    kernels_.complete(job, pass, aim);
    if (measure_error) kernels_.measure_error(job, aim);
  }));
  if (measure_error) kernels_.measure_error(root_job(totals), aim);
  return totals;
}

double Workspace::advance(const Step& step) {
  const auto advance = [&](const Job& job) {
    kernels_.advance(job, step);
    kernels_.measure_gap(job);
  };
  Totals totals = run_blocks(nullptr, advance);
  advance(root_job(totals));
  // The solution is read next, and takes about as much.
  passing_memory_.forget();
  return totals.gap;
}

void Workspace::unload(const Program& program, Solution& solution, std::span<double> cone_dual) {
  const auto unload = [&](const Lane& lane) { unload_lane(program, lane, solution, cone_dual); };
  unload({root_, 0, partition_.source_of_root()});
  for_each_section([&](const Section& section, const Scratch& /*scratch*/) {
    section.for_each_lane(program, partition_, unload);
  });
}

}  // namespace netwatt::solver
