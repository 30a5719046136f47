#include "distributed/bills.hpp"

#include <algorithm>
#include <map>

#include "base/tidy.hpp"
#include "distributed/collect.hpp"

namespace netwatt {
namespace {

// As a share of what flattening costs the coordinator when all agents draw the same.
constexpr double default_quadratic_share = 0.02;

void add_by_agent(Value& details, const std::string& key, Named<double> values,
                  const Communicator& ranks) {
  collect_on_first(ranks, values);
  Value by_agent = Value::map();
  double total = 0;
  for (const auto& [name, value] : values) {
    by_agent.add(name, tidy(value));
    total += value;
  }
  details.add("total_" + key, tidy(total));
  details.add(key, std::move(by_agent));
}

}  // namespace

Bills::Bills(const Roles& roles, const Negotiation& terms)
    : roles_(roles),
      terms_(terms),
      bills_(roles.agents()),
      reference_bills_(roles.agents()),
      prices_(roles.shared_nets.size(), std::vector<double>(roles.system.time.size())),
      reference_prices_(prices_) {}

const Negotiation& Bills::open(Parties& parties, Iterate& iterate) {
  const std::vector<CouplingRow>& rows = parties.split.rows;
  std::vector<double> passive;
  for (const CouplingRow& row : rows) passive.push_back(row.passive);
  const Answer answer = parties.coordinator.balance(passive, iterate.plan);
  const std::vector<double> curvature = parties.coordinator.curvature();
  double steepest = 0;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const CouplingRow& row = rows[r];
    reference_prices_[row.net][row.period] = answer.price[r] / row.weight;
    steepest = std::max(steepest, row.agents * curvature[r] / (2 * row.weight));
  }
  if (!terms_.quadratic_price) terms_.quadratic_price = default_quadratic_share * steepest;
  return terms_;
}

double Bills::bill(double price, double demand, int period) const {
  return roles_.system.time.hours(period) *
         (terms_.base_price + price + terms_.quadratic_price.value() * demand) * demand;
}

void Bills::charge(const Schedule& schedule, const Inputs& inputs) {
  const System& system = roles_.system;
  periods_done_ = schedule.end;
  for (int t = schedule.first; t < schedule.end; ++t) {
    for (std::size_t k = 0; k < prices_.size(); ++k) {
      if (roles_.shared_nets[k] >= 0)
        prices_[k][t] = schedule.price[schedule.slot(roles_.shared_nets[k], t)];
    }
    for (int agent = 0; agent < roles_.agents(); ++agent) {
      std::map<int, std::pair<double, double>> demands;  // Planned and passive, by shared net.
      double passive_inside = 0;
      for (const int d : roles_.devices[agent]) {
        const DeviceEntry& device = system.devices[d];
        for (int k = 0; k < device.terminals(); ++k) {
          const int net = roles_.shared_index[system.terminals[device.first_terminal + k].net];
          if (k == 0)
            (net < 0 ? passive_inside : demands[net].second) +=
                device.device->passive_power(inputs, t);
          if (net >= 0)
            demands[net].first += schedule.series[schedule.slot(device.first_terminal + k, t)];
        }
      }
      if (!demands.empty()) demands.begin()->second.second += passive_inside;
      for (const auto& [net, demand] : demands) {
        bills_[agent] += bill(prices_[net][t], demand.first, t);
        reference_bills_[agent] += bill(reference_prices_[net][t], demand.second, t);
      }
    }
  }
}

Value Bills::describe() const {
  const auto tariffs = [&](const std::vector<std::vector<double>>& prices) {
    Value by_net = Value::map();
    for (std::size_t k = 0; k < prices.size(); ++k) {
      if (roles_.shared_nets[k] < 0) continue;
      std::vector<double> tariff(prices[k].begin(), prices[k].begin() + periods_done_);
      for (double& price : tariff) price = tidy(terms_.base_price + price);
      by_net.add(roles_.system.nets[roles_.shared_nets[k]].name, std::move(tariff));
    }
    return by_net;
  };
  Named<double> bills;
  Named<double> savings;
  for (int agent = 0; agent < roles_.agents(); ++agent) {
    if (!roles_.plans_for(agent)) continue;
    bills.set(roles_.names[agent], bills_[agent]);
    savings.set(roles_.names[agent], reference_bills_[agent] - bills_[agent]);
  }
  Value details = {{"quadratic_price", tidy(terms_.quadratic_price.value_or(0))},
                   {"tariff", tariffs(prices_)},
                   {"reference_tariff", tariffs(reference_prices_)}};
  add_by_agent(details, "bill", std::move(bills), roles_.ranks);
  add_by_agent(details, "saving", std::move(savings), roles_.ranks);
  return details;
}

}  // namespace netwatt
