#pragma once

#include <string>
#include <vector>

#include "distributed/split.hpp"
#include "solver/solve.hpp"

namespace netwatt {

/// What a party is asked to minimise, for each of its links or rows:
///   price × p + curvature / 2 × (p − centre)².
struct Offer {
  explicit Offer(std::size_t size) : price(size), curvature(size), centre(size) {}

  std::vector<double> price;
  std::vector<double> curvature;
  std::vector<double> centre;
  bool with_own_costs = true;
};

/// The agents of this rank. Like ones are solved side by side in vector lanes, in batches small
/// enough for the cache.
class Agents {
 public:
  /// Takes the agents' programs from a split, which must last while this is used.
  void build(const Split& split, const SolverSettings& settings);

  /// Each agent's best answer, written into the values and duals of `whole`. The outcome is the
  /// worst on any rank.
  Outcome respond(const Offer& offer, Solution& whole);
  /// The name of an agent whose own constraints cannot be met; empty if there is none.
  std::string find_infeasible() const;

  int vector_blocks() const;

 private:
  struct Batch {
    std::vector<int> agents;       // One for each of the program's blocks.
    std::vector<Term> link_terms;  // Each link's power as one term.
    Program program;
    std::vector<double> own_cost;
    std::vector<double> own_quadratic;
    Solver solver;
    Solution solution;
    Solution last;
  };

  void write(Batch& batch) const;
  void put_offer(const Offer& offer, Batch& batch) const;
  void solve(Batch& batch) const;

  const Split* split_ = nullptr;
  SolverSettings settings_;
  std::vector<Batch> batches_;
};

}  // namespace netwatt
