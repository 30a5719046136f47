#include "solver/highs/highs_instance.hpp"

#include <algorithm>
#include <cassert>
#include <type_traits>
#include <utility>
#include <vector>

namespace netwatt {
namespace {

static_assert(std::is_same_v<HighsInt, int>, "HiGHS must be built with 32-bit indices");

/// A diagonal Hessian by columns, for the objective  ½ xᵀ H x.
struct DiagonalHessian {
  explicit DiagonalHessian(const Program& program) {
    for (int j = 0; j < program.variables(); ++j) {
      start.push_back(entries());
      if (program.quadratic[j] == 0) continue;
      index.push_back(j);
      value.push_back(2 * program.quadratic[j]);
    }
  }
  int entries() const { return static_cast<int>(index.size()); }

  std::vector<int> start;
  std::vector<int> index;
  std::vector<double> value;
};

Outcome outcome_of_highs(HighsInt status) {
  switch (status) {
    case kHighsModelStatusOptimal:
      return Outcome::optimal;
    case kHighsModelStatusInfeasible:
      return Outcome::infeasible;
    case kHighsModelStatusUnbounded:
    case kHighsModelStatusUnboundedOrInfeasible:
      return Outcome::unbounded;
    case kHighsModelStatusTimeLimit:
    case kHighsModelStatusSolutionLimit:
    case kHighsModelStatusObjectiveTarget:
    case kHighsModelStatusInterrupt:
      return Outcome::stopped;
    default:
      return Outcome::stalled;
  }
}

}  // namespace

HighsInstance::HighsInstance() : library_(highs_library()), handle_(library_.create()) {
  set("output_flag", false);
  set("threads", 1);
  set("small_matrix_value", 1e-12);
  const auto interrupt = [](int event, const char*, const HighsCallbackDataOut* state,
                            HighsCallbackDataIn* reply, void* self) {
    reply->user_interrupt = static_cast<HighsInstance*>(self)->should_stop(event, *state) ? 1 : 0;
  };
  library_.setCallback(handle_, interrupt, this);
  for (const HighsInt event :
       {kHighsCallbackSimplexInterrupt, kHighsCallbackIpmInterrupt, kHighsCallbackMipInterrupt}) {
    library_.startCallback(handle_, event);
  }
}

bool HighsInstance::should_stop(int event, const HighsCallbackDataOut& state) noexcept {
  try {
    if (event == kHighsCallbackMipInterrupt && *on_progress_ && !thrown_) {
      // By name, since the fields of `state` lie elsewhere in other versions of HiGHS.
      const auto item = [&](const char* name) {
        return static_cast<const double*>(library_.getCallbackDataOutItem(&state, name));
      };
      const double* cost = item(kHighsCallbackDataOutMipPrimalBoundName);
      const double* bound = item(kHighsCallbackDataOutMipDualBoundName);
      if (cost != nullptr && bound != nullptr) (*on_progress_)(*cost, *bound);
    }
  } catch (...) {
    thrown_ = std::current_exception();
  }
  return thrown_ || deadline_->reached();
}

void HighsInstance::set(const char* option, bool value) {
  library_.setBoolOptionValue(handle_, option, value ? 1 : 0);
}

void HighsInstance::set(const char* option, int value) {
  library_.setIntOptionValue(handle_, option, value);
}

void HighsInstance::set(const char* option, double value) {
  library_.setDoubleOptionValue(handle_, option, value);
}

void HighsInstance::set(const char* option, const char* value) {
  library_.setStringOptionValue(handle_, option, value);
}

int HighsInstance::count(const char* info) const {
  int value = 0;
  library_.getIntInfoValue(handle_, info, &value);
  return value;
}

double HighsInstance::number(const char* info) const {
  double value = -unlimited;
  library_.getDoubleInfoValue(handle_, info, &value);
  return value;
}

bool HighsInstance::load(const Program& program, bool with_integers) {
  assert(program.cones.empty());
  const DiagonalHessian hessian(program);
  std::vector<int> kinds;
  if (with_integers) {
    kinds.assign(program.variables(), kHighsVarTypeContinuous);
    for (const int j : program.integers) kinds[j] = kHighsVarTypeInteger;
  }
  return library_.passModel(
             handle_, program.variables(), program.rows(), program.row_start.back(),
             hessian.entries(), kHighsMatrixFormatRowwise, kHighsHessianFormatTriangular,
             kHighsObjSenseMinimize, program.constant, program.cost.data(), program.lower.data(),
             program.upper.data(), program.row_lower.data(), program.row_upper.data(),
             program.row_start.data(), program.column.data(), program.coefficient.data(),
             hessian.start.data(), hessian.index.data(), hessian.value.data(),
             with_integers ? kinds.data() : nullptr) != kHighsStatusError;
}

Outcome HighsInstance::run(const Deadline& deadline,
                           const std::function<void(double, double)>& on_progress) {
  if (deadline.reached()) return Outcome::stopped;
  deadline_ = &deadline;
  on_progress_ = &on_progress;
  // Presolve and the quadratic solver do not ask whether to stop, but they watch the clock.
  library_.zeroAllClocks(handle_);
  set("time_limit", std::max(deadline.seconds_left(), 0.0));
  if (library_.run(handle_) == kHighsStatusError &&
      library_.getModelStatus(handle_) == kHighsModelStatusNotset) {
    // The program around us has used HiGHS on this thread, which fixed the number of its workers.
    set("threads", 0);
    library_.run(handle_);
    set("threads", 1);
  }
  deadline_ = nullptr;
  on_progress_ = nullptr;
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
  return outcome_of_highs(library_.getModelStatus(handle_));
}

// When minimising, HiGHS's duals are the objective's derivatives by the bounds, as ours are.
void HighsInstance::read(Solution& solution) const {
  solution.x.resize(library_.getNumCol(handle_));
  solution.reduced_cost.assign(solution.x.size(), 0);
  solution.row_dual.assign(library_.getNumRow(handle_), 0);
  const bool has_duals = count("dual_solution_status") != kHighsSolutionStatusNone;
  library_.getSolution(handle_, solution.x.data(),
                       has_duals ? solution.reduced_cost.data() : nullptr, nullptr,
                       has_duals ? solution.row_dual.data() : nullptr);
  solution.objective = library_.getObjectiveValue(handle_);
  solution.iterations = 0;
  for (const char* info :
       {"simplex_iteration_count", "ipm_iteration_count", "qp_iteration_count"}) {
    solution.iterations += std::max(count(info), 0);
  }
  solution.vector_blocks = 0;
}

}  // namespace netwatt
