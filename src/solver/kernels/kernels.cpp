// Highway compiles this file once for each instruction set. Only its headers are used: loading its
// shared library takes 6 ms, longer than most solves.

#include "solver/kernels/kernels.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/kernels.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file again.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
// Each of these builds on those before it.
// clang-format off
#include "solver/kernels/lanes.inc"
#include "solver/kernels/bounds.inc"
#include "solver/kernels/cones.inc"
#include "solver/kernels/supernodes.inc"
#include "solver/kernels/factor.inc"
#include "solver/kernels/point.inc"
#include "solver/kernels/direction.inc"
#include "solver/kernels/start.inc"
// clang-format on

namespace netwatt::solver::HWY_NAMESPACE {

/// Runs the version of a pass that suits the batch: one block in each lane, or the root alone.
template <auto InLanes, auto Alone, class... Arguments>
void by_width(const Job& job, Arguments... arguments) {
  (job.batch.lanes == 1 ? Alone : InLanes)(job, arguments...);
}

const Kernels kernels = {
    .lanes = width<Wide>,
    .estimate_sizes = by_width<estimate_sizes<Wide>, estimate_sizes<double>>,
    .start_primal = by_width<start_primal<Wide>, start_primal<double>>,
    .start_dual = start_dual,
    .start_warm = by_width<start_warm<Wide>, start_warm<double>>,
    .update_sizes = by_width<update_sizes<Wide>, update_sizes<double>>,
    .advance = advance,
    .measure_gap = measure_gap,
    .linearise = by_width<linearise<Wide>, linearise<double>>,
    .factor = by_width<factor<Wide>, factor<double>>,
    .respond = by_width<respond<Wide>, respond<double>>,
    .complete = by_width<complete<Wide>, complete<double>>,
    .measure_error = by_width<measure_error<Wide>, measure_error<double>>,
};

}  // namespace netwatt::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace netwatt::solver {

const Kernels& choose_kernels([[maybe_unused]] int most_lanes) {
#if HWY_TARGETS & HWY_AVX2
  const auto allowed = [&](const Kernels& kernels) {
    return most_lanes == 0 || kernels.lanes <= most_lanes;
  };
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                        __builtin_cpu_supports("bmi2");
#if HWY_TARGETS & HWY_AVX3
  const bool has_avx512 = __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (has_avx2 && has_avx512 && allowed(N_AVX3::kernels)) return N_AVX3::kernels;
#endif
  if (has_avx2 && allowed(N_AVX2::kernels)) return N_AVX2::kernels;
#endif
  return HWY_NAMESPACE::kernels;
}

}  // namespace netwatt::solver
#endif
