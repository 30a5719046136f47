// Sorts a program by owner. The links are made in decomposition_links.cpp.

#include "distributed/decomposition.hpp"

#include <algorithm>

namespace netwatt {

void Decomposition::build(const Assembly& assembly) {
  program_ = &assembly.program;
  sort_variables(assembly);
  open_balances(assembly);
  sort_rows();
  link_agents(assembly);
  measure_links();
}

void Decomposition::sort_variables(const Assembly& assembly) {
  owner_of.assign(program_->variables(), roles.coordinator());
  constant_cost_ = program_->constant;
  for (const WrittenWindow& window : assembly.windows) {
    for (std::size_t index = 0; index < window.owners.size(); ++index) {
      const OwnerSpan& span = window.owners[index];
      const int owner = index < roles.owner_of.size() ? roles.owner_of[index] : roles.coordinator();
      std::fill(owner_of.begin() + span.first_variable, owner_of.begin() + span.end_variable,
                owner);
      if (!roles.plans_for(owner)) constant_cost_ -= span.constant_cost;
    }
  }
  variables.sort(owner_of, roles.agents() + 1);
  position_.resize(owner_of.size());
  for (int owner = 0; owner <= roles.agents(); ++owner) {
    int position = 0;
    for (const int j : variables[owner]) position_[j] = position++;
  }
  std::vector<int> cone_owner;
  for (const Cone& cone : program_->cones) cone_owner.push_back(owner_of[cone.x]);
  cones_.sort(cone_owner, roles.agents() + 1);
}

void Decomposition::open_balances(const Assembly& assembly) {
  const System& system = roles.system;
  rows.clear();
  for (int k = 0; k < std::ssize(roles.shared_nets); ++k) {
    const int net = roles.shared_nets[k];
    for (const WrittenWindow& window : assembly.windows) {
      for (int t = window.spec.first; t < window.spec.end; ++t) {
        rows.push_back({.row = net < 0 ? -1 : window.balance_rows[window.slot(net, t)],
                        .net = k,
                        .period = t,
                        .weight = system.time.hours(t) * system.discount[t]});
      }
    }
  }
}

void Decomposition::sort_rows() {
  const Program& program = *program_;
  row_owner_.assign(program.rows(), 0);
  for (const CouplingRow& shared : rows) {
    if (shared.row >= 0) row_owner_[shared.row] = -1;
  }
  cross_terms_.clear();
  bool impossible = false;
  for (int row = 0; row < program.rows(); ++row) {
    if (row_owner_[row] < 0) continue;
    const auto first = program.column.begin() + program.row_start[row];
    const auto end = program.column.begin() + program.row_start[row + 1];
    row_owner_[row] = -1;
    if (first == end) {
      impossible = impossible || program.row_lower[row] > 1e-9 || program.row_upper[row] < -1e-9;
    } else if (std::all_of(first, end, [&](int j) { return owner_of[j] == owner_of[*first]; })) {
      row_owner_[row] = owner_of[*first];
    } else {
      share_row(row);
    }
  }
  has_impossible_row = roles.ranks.any(impossible);
  private_rows_.sort(row_owner_, roles.agents() + 1);
  std::stable_sort(cross_terms_.begin(), cross_terms_.end(),
                   [](const CrossTerm& a, const CrossTerm& b) { return a.agent < b.agent; });
}

void Decomposition::share_row(int row) {
  if (roles.ranks.size() > 1) {
    throw InputError({}, "agents are tied by more than their nets, which ranks cannot share",
                     "Keep lines with reactance outside the groups, or run without mpirun.");
  }
  const Program& program = *program_;
  CouplingRow shared{.row = row, .low = program.row_lower[row], .high = program.row_upper[row]};
  for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
    const Term term{program.column[k], program.coefficient[k]};
    if (owner_of[term.variable] == roles.coordinator()) {
      shared.coordinator_terms.push_back(term);
    } else {
      cross_terms_.push_back({owner_of[term.variable], static_cast<int>(rows.size()), term});
    }
  }
  rows.push_back(std::move(shared));
}

Extent Decomposition::copy_part(int owner, Program& part) const {
  const Program& program = *program_;
  const Extent begin = part.extent();
  const auto local = [&](int j) { return j == Cone::none ? j : begin.variables + position_[j]; };
  for (const int j : variables[owner]) {
    part.add_variable(program.lower[j], program.upper[j], program.cost[j]);
    part.quadratic.back() = program.quadratic[j];
  }
  for (const int row : private_rows_[owner]) {
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      part.column.push_back(local(program.column[k]));
      part.coefficient.push_back(program.coefficient[k]);
    }
    part.row_start.push_back(static_cast<int>(part.column.size()));
    part.row_lower.push_back(program.row_lower[row]);
    part.row_upper.push_back(program.row_upper[row]);
  }
  for (const int index : cones_[owner]) {
    const Cone& cone = program.cones[index];
    part.cones.push_back({local(cone.x), local(cone.u), local(cone.v), cone.weight});
  }
  return begin;
}

void Decomposition::read_values(int owner, Extent begin, const Solution& part,
                                Solution& whole) const {
  for (const int j : variables[owner]) whole.x[j] = part.x[begin.variables++];
}

void Decomposition::read_duals(int owner, Extent begin, const Solution& part,
                               Solution& whole) const {
  for (const int row : private_rows_[owner]) whole.row_dual[row] = part.row_dual[begin.rows++];
}

std::vector<double> Decomposition::powers(std::span<const double> x) const {
  std::vector<double> values(links.size());
  for (std::size_t l = 0; l < links.size(); ++l) {
    for (const Term& term : terms(links[l])) values[l] += term.coefficient * x[term.variable];
  }
  return values;
}

std::vector<double> Decomposition::totals(std::span<const double> powers) const {
  std::vector<double> sums(rows.size());
  for (std::size_t l = 0; l < links.size(); ++l) sums[links[l].row] += powers[l];
  roles.ranks.sum(sums);
  for (std::size_t r = 0; r < rows.size(); ++r) sums[r] += rows[r].fixed;
  return sums;
}

double Decomposition::agents_cost(std::span<const double> x) const {
  double cost = constant_cost_;
  for (int agent = 0; agent < roles.agents(); ++agent) {
    if (!roles.plans_for(agent)) continue;
    for (const int j : variables[agent]) {
      cost += (program_->cost[j] + program_->quadratic[j] * x[j]) * x[j];
    }
  }
  return roles.ranks.sum(cost);
}

}  // namespace netwatt
