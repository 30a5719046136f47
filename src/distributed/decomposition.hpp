// The block-angular form of a plan, on which every distributed method works:
//
//   minimise  Σ f_i(x_i) + g(z)   subject to  x_i in X_i,  z in Z,  low ≤ Σ A_i x_i + B z ≤ high.
//
// Agent i owns x_i, and the coordinator owns z. The last rows are the coupling rows, mostly the
// balances of shared nets. An agent's part A_i x_i in one of them is a link, and is all that it
// tells.

#pragma once

#include <span>
#include <vector>

#include "distributed/roles.hpp"
#include "formulation/assembly.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// A row in which several owners have terms:  low ≤ the coordinator's terms + the total ≤ high.
/// The total is `fixed` plus the powers of the row's links. Sums are over all ranks.
struct CouplingRow {
  int row = -1;  ///< In the program; -1 if this rank lacks the net.
  int net = -1;  ///< Among the shared nets; -1 if the row is no balance.
  int period = 0;
  double weight = 1;  ///< Turns a price into the row's dual: hours × discount.
  double low = 0;
  double high = 0;
  std::vector<Term> coordinator_terms;

  double fixed = 0;
  double passive = 0;  ///< The total if nothing is planned.
  double size = 0;     ///< Of its links.
  double agents = 0;   ///< With a link or without.
};

/// One agent's part in a shared row. Its power is the sum of its terms, without `fixed`.
struct Link {
  int agent;
  int row;
  int first_term;
  int end_term;
  double fixed = 0;
  double idle = 0;  ///< Its power if nothing is planned.
  double size = 0;  ///< About how far its power can move.
};

/// A plan's program, sorted into the owners' private parts and the rows that they share.
class Decomposition {
 public:
  explicit Decomposition(const Roles& who) : roles(who) {}

  /// The assembly must hold one future, and last while this is used.
  void build(const Assembly& assembly);

  const Program& program() const { return *program_; }
  std::span<const Term> terms(const Link& link) const {
    return std::span(terms_).subspan(link.first_term, link.end_term - link.first_term);
  }
  /// Appends an owner's variables, private rows and cones. Returns where they begin.
  Extent copy_part(int owner, Program& part) const;
  /// A variable's place among those of its owner.
  int position(int variable) const { return position_[variable]; }
  /// Copies the values of a part that `copy_part` wrote at `begin`, and its duals.
  void read_values(int owner, Extent begin, const Solution& part, Solution& whole) const;
  void read_duals(int owner, Extent begin, const Solution& part, Solution& whole) const;

  /// The power of each link.
  std::vector<double> powers(std::span<const double> x) const;
  /// The total of each row, if the links have these powers.
  std::vector<double> totals(std::span<const double> powers) const;
  /// The sum of all agents' costs, with the constant costs of the coordinator.
  double agents_cost(std::span<const double> x) const;

  const Roles& roles;
  std::vector<CouplingRow> rows;
  std::vector<Link> links;      ///< By agent, then by row.
  std::vector<int> first_link;  ///< By agent, and the end.
  std::vector<int> owner_of;    ///< By variable.
  Buckets variables;
  /// The largest sum of the magnitudes of fixed powers at a net, or failing that of a bound.
  double power_scale = 1;
  /// Whether a private row without variables misses its bounds, on any rank.
  bool has_impossible_row = false;

 private:
  struct CrossTerm {
    int agent;
    int row;
    Term term;
  };

  void sort_variables(const Assembly& assembly);
  void open_balances(const Assembly& assembly);
  void sort_rows();
  void share_row(int row);
  void link_to_net(const Assembly& assembly, int owner, int net, bool is_first_net);
  void link_agents(const Assembly& assembly);
  void measure_links();

  const Program* program_ = nullptr;
  std::vector<int> position_;
  std::vector<int> row_owner_;
  Buckets private_rows_;
  Buckets cones_;
  std::vector<Term> terms_;
  std::vector<CrossTerm> cross_terms_;  // Of the shared rows that are no balances.
  std::vector<std::vector<Term>> terms_by_period_;
  std::vector<double> gross_;  // By shared row.
  double constant_cost_ = 0;
};

}  // namespace netwatt
