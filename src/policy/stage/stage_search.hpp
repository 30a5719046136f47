#pragma once

#include <span>
#include <vector>

#include "policy/stage/table_columns.hpp"

namespace netwatt {

/// Finds the best decision that a stage's devices can really take: on/off decisions are whole,
/// nothing runs both ways, and a table of future cost is interpolated. It branches depth first over
/// a warm simplex, since a stage has few such choices and is solved many thousand times.
class StageSearch {
 public:
  enum class Aim {
    value,     ///< Only the objective matters, to within `precision` of the table's spread.
    extent,    ///< Likewise for an objective of the caller's; the table only says what is feasible.
    decision,  ///< The solution and its duals.
    settled,   ///< The same, and of equal decisions the one that wastes least.
  };

  /// `slices` are those of `future` that can be reached; by default all.
  StageSearch(const Stage& stage, const FutureCost& future, Aim aim, double precision = 0,
              std::vector<const Slice*> slices = {});

  /// Select a draw and hold the state through this.
  StageSolver& solver() { return solver_; }
  Outcome minimise(int draw);
  /// If that was infeasible: lets the state cross walls or leave the table, as little as possible.
  Outcome minimise_straying(int draw);

  /// With the future's cost.
  double objective() const { return best_.objective; }
  const Solution& solution() const { return best_; }
  /// Whether the relaxed program would have done better.
  bool relaxation_is_loose() const { return root_bound_ < best_.objective - 1e3 * gap_; }

 private:
  struct Narrowing {
    int variable;
    double low;
    double high;
  };
  using Branch = std::vector<Narrowing>;

  ExtendedStage extend(const Stage& stage, const FutureCost& future,
                       std::vector<const Slice*> slices);
  void explore();
  std::vector<Branch> branch_on_devices() const;
  std::vector<Branch> branch_on_table();
  void consider(double objective);
  Branch narrow(const Branch& branch);
  void undo(const Branch& before);
  void weigh_preferences(double sign);
  void price_best();

  Aim aim_;
  std::vector<int> leeways_;
  std::optional<TableColumns> table_;
  StageSolver solver_;
  double gap_;
  int draw_ = 0;
  int nodes_ = 0;
  Outcome trouble_ = Outcome::infeasible;  // The outcome if no decision is found.
  double root_bound_ = 0;
  Branch path_;  // From the root to the node at hand.
  Branch best_path_;
  Solution best_;
  std::vector<double> plain_costs_;  // Of the preferences' variables.
};

}  // namespace netwatt
