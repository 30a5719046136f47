#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analysis/schedule.hpp"
#include "planning/optimiser.hpp"

namespace netwatt {

struct Future {
  const Inputs* inputs;
  double probability = 1;
};

/// One plan for one or more futures.
struct PlanRequest {
  int first = 0;
  /// Up to here all futures share one decision. With one future, it only splits the plan into
  /// what will be carried out and the rest.
  int shared_end = 0;
  int end = 0;
  const States* start = nullptr;
  std::span<const Future> futures;
  Risk risk;
  bool elastic = false;  ///< See `PlanSpec`.
  bool labels = true;
  const Continuation* continuation = nullptr;  ///< See `PlanSpec`.
};

/// Plans for a fan of futures: a trunk of shared periods, and a branch for each future.
/// Use one planner for a series of like plans, which then share memory and analysis.
class Planner {
 public:
  explicit Planner(const System& system) : assembly_(system), risk_assembly_(system) {}

  /// What the request points to must last until the plan is read.
  void assemble(const PlanRequest& request);
  /// For what differs in this plan alone. It lies on `deciding_assembly` until the next `assemble`.
  Overlay& overlay() { return weighs_risk() ? *risk_overlay_ : *overlay_; }
  /// Puts `amount` before the cost and before any later amount; see `minimise_and_hold`.
  void minimise_first(std::span<const Term> amount, Hold hold, const OptimiserSettings& settings,
                      Solution& least);
  const Solution& solve(const OptimiserSettings& settings);

  /// After a usable solve: of several valid prices takes those that the manual promises, and
  /// returns the limits that bind.
  std::vector<BindingLimit> analyse_margins(const std::function<bool()>& must_stop);

  /// The windows of a future; -1 if there are no such periods.
  int trunk(int future) const { return trunks_ == 0 ? -1 : trunks_ == 1 ? 0 : future; }
  int branch(int future) const {
    return request_.shared_end < request_.end ? trunks_ + future : -1;
  }
  /// After a usable solve: the whole plan in one future.
  void read(int future, Schedule& schedule) const;

  const PlanRequest& request() const { return request_; }
  Assembly& assembly() { return assembly_; }
  const Assembly& assembly() const { return assembly_; }
  /// The one that decides the trunk: with a measure of risk, another than `assembly()`.
  Assembly& deciding_assembly() { return weighs_risk() ? risk_assembly_ : assembly_; }
  Optimiser& optimiser() { return optimiser_; }
  const Solution& solution() const { return solution_; }

 private:
  bool futures_share_trunk() const;
  // Without shared periods or sizes, every future simply does the best it can.
  bool weighs_risk() const {
    return !request_.risk.is_neutral() && request_.futures.size() > 1 &&
           (trunks_ > 0 || !assembly_.sizes.empty());
  }
  void write_risk();
  void solve_with_risk(const OptimiserSettings& settings);

  PlanRequest request_;
  PlanSpec spec_;
  int trunks_ = 0;
  Assembly assembly_;
  Optimiser optimiser_;
  Solution solution_;
  Assembly risk_assembly_;
  Solution risk_solution_;
  std::optional<Overlay> overlay_;
  std::optional<Overlay> risk_overlay_;
};

}  // namespace netwatt
