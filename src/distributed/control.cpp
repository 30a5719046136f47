#include "distributed/control.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "distributed/fleet_planner.hpp"

namespace netwatt {
namespace {

class FleetDecider final : public Decider {
 public:
  FleetDecider(const System& system, DistributedMethod method, const OptimiserSettings& settings)
      : system_(system), planner_(system, method, settings), deadline_(settings.convex.deadline) {}

  bool decide(const PlanRequest& request, Decision& decision) override {
    const Solution& solution = planner_.solve(request);
    if (!solution.usable()) {
      note_failure(request.first);
      return false;
    }
    planner_.carry_out(decision.schedule);
    read_states(planner_.assembly(), 0, solution.x, decision.states);
    decision.optimal = solution.outcome == Outcome::optimal;
    decision.warnings = planner_.assembly().warnings;
    return true;
  }

  void summarise(Result& result) const override {
    planner_.summarise(result);
    if (failures_ == 0) return;
    result.warnings.push_back(fmt::format("{} plan{} had to be made centrally; the first {}",
                                          failures_, failures_ == 1 ? "" : "s", first_failure_));
  }

 private:
  // The loop falls back on a central plan, which no rank can make from its own agents.
  void note_failure(int period) {
    const std::string failure =
        fmt::format("in {}: {}", system_.time.describe(period), planner_.failure());
    if (system_.ranks != nullptr) throw std::runtime_error(failure);
    if (!deadline_.reached() && failures_++ == 0) first_failure_ = failure;
  }

  const System& system_;
  FleetPlanner planner_;
  Deadline deadline_;
  int failures_ = 0;
  std::string first_failure_;
};

class DistributedControl final : public ControlMethod {
 public:
  DistributedControl(DistributedMethod method, const ControlProblem& problem)
      : method_(method), problem_(problem) {}

  std::unique_ptr<Decider> decider(const System& system, const OptimiserSettings& settings,
                                   std::uint64_t /*seed*/) const override {
    const Value& section = system.document["control"];
    if (problem_.futures() > 1) {
      throw InputError(
          section["scenarios"].place(),
          fmt::format("method {} plans for one future, not for scenarios", name_of(method_)),
          "Remove control.scenarios, or use method central.");
    }
    if (!problem_.is_certain() && problem_.execute_end(0) > 1) {
      throw InputError(section["execute"].place(),
                       fmt::format("method {} must plan anew in every period, as forecasts may err",
                                   name_of(method_)),
                       "Remove control.execute, or use method central.");
    }
    return std::make_unique<FleetDecider>(system, method_, settings);
  }

 private:
  DistributedMethod method_;
  const ControlProblem& problem_;
};

}  // namespace

std::unique_ptr<ControlMethod> distributed_control(DistributedMethod method,
                                                   const ControlProblem& problem) {
  return std::make_unique<DistributedControl>(method, problem);
}

}  // namespace netwatt
