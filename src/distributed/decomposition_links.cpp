// What each owner contributes to the shared rows.

#include <algorithm>
#include <cmath>
#include <set>

#include "distributed/decomposition.hpp"

namespace netwatt {
namespace {

double largest_finite_bound(const Program& program) {
  double largest = 0;
  for (const auto* bounds : {&program.lower, &program.upper}) {
    for (const double bound : *bounds) {
      if (std::isfinite(bound)) largest = std::max(largest, std::abs(bound));
    }
  }
  return largest;
}

void sum_field(const Communicator& ranks, std::vector<CouplingRow>& rows,
               double CouplingRow::*field) {
  std::vector<double> values;
  for (const CouplingRow& row : rows) values.push_back(row.*field);
  ranks.sum(values);
  for (std::size_t r = 0; r < rows.size(); ++r) rows[r].*field = values[r];
}

}  // namespace

// Left alone, the devices on an agent's private nets draw through the first net that it shares.
void Decomposition::link_to_net(const Assembly& assembly, int owner, int net, bool is_first_net) {
  const System& system = roles.system;
  const int first = assembly.windows.front().spec.first;
  const int periods = assembly.windows.back().spec.end - first;
  std::vector<double> fixed(periods);
  std::vector<double> passive(periods);
  terms_by_period_.resize(periods);
  for (std::vector<Term>& terms : terms_by_period_) terms.clear();

  for (const WrittenWindow& window : assembly.windows) {
    const int shift = window.spec.first - first;
    for (const int d : roles.devices[owner]) {
      const DeviceEntry& device = system.devices[d];
      for (int k = 0; k < device.terminals(); ++k) {
        const int at = roles.shared_index[system.terminals[device.first_terminal + k].net];
        for (int i = 0; k == 0 && (at == net || (at < 0 && is_first_net)) && i < window.length();
             ++i) {
          passive[shift + i] +=
              device.device->passive_power(*window.spec.inputs, first + shift + i);
        }
        if (at != net) continue;
        const int slot = window.slot(device.first_terminal + k, window.spec.first);
        for (int i = 0; i < window.length(); ++i) fixed[shift + i] += window.constants[slot + i];
        for (int n = window.owners[d].first_term; n < window.owners[d].end_term; ++n) {
          const SlotTerm& term = window.terms[n];
          if (term.slot < slot || term.slot >= slot + window.length()) continue;
          terms_by_period_[shift + term.slot - slot].push_back({term.variable, term.coefficient});
        }
      }
    }
  }

  for (int i = 0; i < periods; ++i) {
    const int r = net * periods + i;
    const std::vector<Term>& terms = terms_by_period_[i];
    if (owner == roles.coordinator()) {
      rows[r].coordinator_terms = terms;
      rows[r].low = rows[r].high = -fixed[i];
      continue;
    }
    rows[r].fixed += fixed[i];
    rows[r].passive += passive[i];
    rows[r].agents += 1;
    gross_[r] += std::max(std::abs(fixed[i]), std::abs(passive[i]));
    if (terms.empty()) continue;
    const int first_term = static_cast<int>(terms_.size());
    terms_.insert(terms_.end(), terms.begin(), terms.end());
    links.push_back(
        {owner, r, first_term, static_cast<int>(terms_.size()), fixed[i], passive[i] - fixed[i]});
  }
}

void Decomposition::link_agents(const Assembly& assembly) {
  const System& system = roles.system;
  links.clear();
  terms_.clear();
  first_link.clear();
  gross_.assign(rows.size(), 0);
  auto cross = cross_terms_.begin();
  for (int owner = 0; owner <= roles.agents(); ++owner) {
    first_link.push_back(static_cast<int>(links.size()));
    if (owner < roles.agents() && !roles.plans_for(owner)) continue;
    std::set<int> nets;
    for (const int d : roles.devices[owner]) {
      for (int k = 0; k < system.devices[d].terminals(); ++k) {
        nets.insert(roles.shared_index[system.terminals[system.devices[d].first_terminal + k].net]);
      }
    }
    nets.erase(-1);
    for (const int net : nets) link_to_net(assembly, owner, net, net == *nets.begin());
    for (; cross != cross_terms_.end() && cross->agent == owner; ++cross) {
      if (links.empty() || links.back().agent != owner || links.back().row != cross->row) {
        links.push_back({owner, cross->row, static_cast<int>(terms_.size()), 0});
      }
      terms_.push_back(cross->term);
      links.back().end_term = static_cast<int>(terms_.size());
    }
  }
}

// An agent's links to one net all get the size of the largest.
void Decomposition::measure_links() {
  roles.ranks.sum(gross_);
  power_scale = gross_.empty() ? 0 : *std::max_element(gross_.begin(), gross_.end());
  if (power_scale == 0) power_scale = roles.ranks.max(largest_finite_bound(*program_));
  if (power_scale == 0) power_scale = 1;

  for (auto first = links.begin(); first != links.end();) {
    const int net = rows[first->row].net;
    const auto end = std::find_if(first + 1, links.end(), [&](const Link& link) {
      return net < 0 || link.agent != first->agent || rows[link.row].net != net;
    });
    double size = 1e-7 * power_scale;
    std::for_each(first, end, [&](const Link& link) {
      double range = 0;
      for (const auto [j, coefficient] : terms(link)) {
        range +=
            std::abs(coefficient) * std::min(program_->upper[j] - program_->lower[j], power_scale);
      }
      size = std::max(size, range);
    });
    for (; first != end; ++first) {
      first->size = size;
      rows[first->row].size += size;
    }
  }
  for (const auto field :
       {&CouplingRow::fixed, &CouplingRow::passive, &CouplingRow::size, &CouplingRow::agents}) {
    sum_field(roles.ranks, rows, field);
  }
}

}  // namespace netwatt
