#include "solver/interior_point/iterate.hpp"

namespace netwatt::solver {

template <class BatchPass>
Totals Iterate::run(const double* border, const BatchPass& pass) {
  Totals totals = system.run_blocks(border, pass);
  pass(system.root_job(totals));
  return totals;
}

Totals Iterate::start_primal() {
  Totals totals = run(nullptr, system.kernels.estimate_sizes);
  const double fallback = totals.sized > 0 ? totals.size / totals.sized : 1;
  const auto start = [&](const Job& job) { system.kernels.start_primal(job, fallback); };
  // The root's row weights are still sizes, and its sums from the blocks are needed once more.
  const double* sizes = system.border_values(system.root().row_weight, system.root().size);
  start(system.root_job(totals));
  totals.merge(system.run_blocks(sizes, start));
  return totals;
}

void Iterate::start_dual(double mu) {
  run(nullptr, [&](const Job& job) { system.kernels.start_dual(job, mu); });
}

void Iterate::start_warm(const Program& program, const Solution& guess, double mu, double margin) {
  system.for_each_lane(program, [&](const Lane& lane) { load_guess(program, guess, lane); });
  run(system.border_values(system.root().y, system.root().x),
      [&](const Job& job) { system.kernels.start_warm(job, mu, margin); });
}

void Iterate::update_sizes() {
  run(system.border_values(nullptr, system.root().x), system.kernels.update_sizes);
}

Totals Iterate::linearise(const std::optional<Step>& step, const Regularisation& regularisation) {
  Totals unused;
  if (step) system.kernels.advance(system.root_job(unused), *step);
  return kkt.factor(regularisation, [&](const Job& job) {
    if (step && &job.batch != &system.root()) system.kernels.advance(job, *step);
    system.kernels.linearise(job, regularisation);
  });
}

double Iterate::advance(const Step& step) {
  const Totals totals = run(nullptr, [&](const Job& job) {
    system.kernels.advance(job, step);
    system.kernels.measure_gap(job);
  });
  // The solution is read next, and takes about as much.
  system.release_passing_memory();
  return totals.gap;
}

void Iterate::unload(const Program& program, Solution& solution, std::span<double> cone_dual) {
  system.for_each_lane(program,
                       [&](const Lane& lane) { unload_lane(program, lane, solution, cone_dual); });
}

}  // namespace netwatt::solver
