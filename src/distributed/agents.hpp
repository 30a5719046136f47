#pragma once

#include <string>
#include <vector>

#include "distributed/decomposition.hpp"
#include "solver/solve.hpp"

namespace netwatt {

/// What a party is asked to minimise, for each of its links or rows:
///   price × p + curvature / 2 × (p − centre)².
struct ProximalTerm {
  explicit ProximalTerm(std::size_t size) : price(size), curvature(size), centre(size) {}

  std::vector<double> price;
  std::vector<double> curvature;
  std::vector<double> centre;
  bool with_own_costs = true;
};

inline void drop_costs(Program& program) {
  program.cost.assign(program.variables(), 0);
  program.quadratic.assign(program.variables(), 0);
}

/// The agents of this rank. Like ones are solved side by side in vector lanes, in batches small
/// enough for the cache.
class Agents {
 public:
  /// Takes the agents' programs from a split, which must last while this is used.
  void build(const Decomposition& split, const SolverSettings& settings);

  /// Each agent's best answer, written into the values and duals of `whole`. The outcome is the
  /// worst on any rank.
  Outcome respond(const ProximalTerm& offer, Solution& whole);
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
  void put_offer(const ProximalTerm& offer, Batch& batch) const;
  void solve(Batch& batch) const;

  const Decomposition* split_ = nullptr;
  SolverSettings settings_;
  std::vector<Batch> batches_;
};

}  // namespace netwatt
