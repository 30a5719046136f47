#pragma once

#include <vector>

#include "planning/planner.hpp"

namespace netwatt {

/// The model's own periods and scenarios as a request for one plan.
class WholePlan {
 public:
  explicit WholePlan(const System& system);
  /// For one course of events of the caller's.
  WholePlan(const System& system, Inputs inputs);
  WholePlan(const WholePlan&) = delete;
  WholePlan& operator=(const WholePlan&) = delete;

  const PlanRequest& request() const { return request_; }

 private:
  void build_request(const System& system, const std::vector<double>& probabilities);

  std::vector<Inputs> inputs_;
  std::vector<Future> futures_;
  PlanRequest request_;
};

/// Solves a plan in one piece, and explains it if that fails. If there are several futures, they
/// are the system's scenarios.
Result solve_centrally(const System& system, const PlanRequest& request,
                       const OptimiserSettings& settings);

}  // namespace netwatt
