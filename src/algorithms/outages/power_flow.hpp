// How a grid's DC power flow responds to a disturbance of one branch.
//
// A branch with reactance x and phase shift s carries  f = (θ_from − θ_to − s) / x,  and the flows
// at each node sum to what is injected there. That is  B θ = p  with the sparse susceptance matrix
// B, once one angle of each connected grid is held at zero. Nodes that branches without impedance
// join count as one, and the flows on those branches follow from the nodes' balance.
//
// Stott, Jardim and Alsaç, "DC power flow revisited".

#pragma once

#include <span>
#include <vector>

#include "base/grid_graph.hpp"
#include "solver/sparse_ldl.hpp"

namespace netwatt {

class PowerFlow {
 public:
  using Lanes = SparseLdl::Lanes;

  struct Response {
    std::vector<Lanes> flow;   ///< By branch.
    std::vector<Lanes> angle;  ///< By node.
    std::vector<Lanes> work;
  };

  /// Branches whose reactance is zero must form no loop. Throws `InputError` if reactances of both
  /// signs cancel, so that the flows are not determined.
  PowerFlow(int nodes, std::vector<Branch> branches);

  const std::vector<Branch>& branches() const { return branches_; }
  /// Disturbs one branch in each lane: one with a reactance by a phase shift of 1, and a link by
  /// sending one unit through the grid from its first node to its second.
  void respond(std::span<const int> disturbed, Response& response) const;

 private:
  // A branch without impedance, which hangs `child` on to `parent`.
  struct Tie {
    int branch;
    int child;
    int parent;
    double sign;  // 1 if the branch runs from the child.
  };

  void order_ties();
  void disturb(int branch, int lane, Response& response) const;
  void find_tie_flows(std::span<const int> disturbed, Response& response) const;

  std::vector<Branch> branches_;
  std::vector<double> susceptance_;  // Zero for ties and links.
  std::vector<Tie> ties_;            // Parents first.
  std::vector<int> position_;  // Of each node's angle among the unknowns; a reference is last.
  int unknowns_ = 0;
  SparseLdl factors_;
};

}  // namespace netwatt
