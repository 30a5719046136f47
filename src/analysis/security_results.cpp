#include "analysis/security_results.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "base/disjoint_sets.hpp"
#include "base/tidy.hpp"

namespace netwatt {
namespace {

// The weight of each net in its grid's reference. Without any load, a grid's nets count alike.
std::vector<double> reference_weights(const System& system, const Schedule& schedule, int period,
                                      DisjointSets& grids) {
  std::vector<double> weights(system.nets.size());
  for (const DeviceEntry& device : system.devices) {
    const DeviceRole role = device.type->role;
    if (role != DeviceRole::load && role != DeviceRole::flexible_load &&
        role != DeviceRole::deferrable_load) {
      continue;
    }
    weights[system.terminals[device.first_terminal].net] +=
        std::max(0.0, schedule.series[schedule.slot(device.first_terminal, period)]);
  }
  const std::optional<int> reference = system.security->reference_net;
  std::vector<double> totals(weights.size());
  for (int net = 0; net < std::ssize(weights); ++net) {
    if (reference && grids.find(net) == grids.find(*reference))
      weights[net] = net == *reference ? 1 : 0;
    totals[grids.find(net)] += weights[net];
  }
  for (int net = 0; net < std::ssize(weights); ++net) {
    if (totals[grids.find(net)] == 0) weights[net] = 1;
  }
  return weights;
}

void add_price_parts(const System& system, const Schedule& schedule, Value& details) {
  const int nets = static_cast<int>(system.nets.size());
  DisjointSets grids(nets);
  for (const Branch& branch : system.security->branches) {
    if (branch.reactance) grids.join(branch.from, branch.to);
  }
  std::vector<std::vector<double>> energy(nets);
  std::vector<std::vector<double>> congestion(nets);
  for (int t = schedule.first; t < schedule.end; ++t) {
    const std::vector<double> weights = reference_weights(system, schedule, t, grids);
    std::vector<double> sums(nets);
    std::vector<double> totals(nets);
    for (int net = 0; net < nets; ++net) {
      sums[grids.find(net)] += weights[net] * schedule.price[schedule.slot(net, t)];
      totals[grids.find(net)] += weights[net];
    }
    for (int net = 0; net < nets; ++net) {
      const double mean = tidy(sums[grids.find(net)] / totals[grids.find(net)]);
      const double rest = schedule.price[schedule.slot(net, t)] - mean;
      energy[net].push_back(mean);
      congestion[net].push_back(tidy(zero_if_cancelled(rest, 10 * std::abs(mean))));
    }
  }
  for (const auto& [key, parts] :
       {std::pair("price_energy", &energy), std::pair("price_congestion", &congestion)}) {
    Value by_net = Value::map();
    for (int net = 0; net < nets; ++net)
      by_net.add(system.nets[net].name, std::move((*parts)[net]));
    details.set(key, std::move(by_net));
  }
}

}  // namespace

Value describe_security(const System& system) {
  std::vector<Value> splitting;
  for (const int device : system.security->splitting) {
    splitting.emplace_back(system.devices[device].name);
  }
  return {{"outages", system.security->outages_checked},
          {"limit_factor", system.security->limit_factor},
          {"splitting", Value::list(std::move(splitting))}};
}

void add_security_results(const System& system, const Schedule& schedule, Result& result) {
  if (system.security == nullptr) return;
  std::vector<OutageEffect> effects = schedule.outages;
  std::ranges::sort(effects, {}, [](const OutageEffect& each) {
    return std::tuple(each.period, -each.price, each.line, each.outage);
  });
  std::vector<Value> binding;
  std::map<std::pair<int, int>, double> overloads;  // Energy, by period and line.
  for (const OutageEffect& effect : effects) {
    const double beyond = std::abs(effect.flow) - effect.limit;
    const double overload = beyond > 1e-6 * effect.limit ? tidy(beyond) : 0;
    overloads[{effect.period, effect.line}] = overload * system.time.hours(effect.period);
    binding.push_back({{"outage", system.devices[effect.outage].name},
                       {"line", system.devices[effect.line].name},
                       {"period", effect.period - schedule.first},
                       {"flow", effect.flow},
                       {"limit", effect.limit},
                       {"overload", overload},
                       {"price", effect.price}});
  }
  double overload = 0;
  for (const auto& each : overloads) overload += each.second;
  Value security = describe_security(system);
  security.add("overload_energy", tidy(overload));
  security.add("binding", Value::list(std::move(binding)));
  result.details.set("security", std::move(security));
  add_price_parts(system, schedule, result.details);
}

void add_expected_security(Result& result) {
  const Value& first = result.scenarios.front().result.details;
  if (first["security"].is_null()) return;
  std::vector<Value> binding;
  double overload = 0;
  for (const Scenario& scenario : result.scenarios) {
    const Value& own = scenario.result.details["security"];
    overload += scenario.probability * own["overload_energy"].number();
    for (std::size_t k = 0; k < own["binding"].size(); ++k) {
      binding.emplace_back(own["binding"].item(k)).add("scenario", scenario.name);
    }
  }
  Value security = first["security"];
  security.set("overload_energy", tidy(overload));
  security.set("binding", Value::list(std::move(binding)));
  result.details.set("security", std::move(security));

  for (const char* key : {"price_energy", "price_congestion"}) {
    Value by_net = Value::map();
    for (std::size_t net = 0; net < first[key].size(); ++net) {
      std::vector<double> mean(first[key].entries()[net].value.size());
      for (const Scenario& scenario : result.scenarios) {
        const auto part = scenario.result.details[key].entries()[net].value.numbers();
        for (std::size_t t = 0; t < mean.size(); ++t) mean[t] += scenario.probability * part[t];
      }
      for (double& value : mean) value = tidy(value);
      by_net.add(first[key].entries()[net].key, std::move(mean));
    }
    result.details.set(key, std::move(by_net));
  }
}

}  // namespace netwatt
