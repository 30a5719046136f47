// Supply and demand, prices, flows and shortfalls over time.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "report/chart.hpp"
#include "report/digest.hpp"

namespace netwatt::report {
namespace {

constexpr std::size_t most_layers = 10;
constexpr std::size_t most_tabs = 6;
constexpr std::size_t most_curves = 6;

// What cannot be moved lies next to the line, where its own shape shows; what fills the gaps, on
// top.
int distance_from_zero(const std::string& type) {
  if (type.starts_with("fixed_") || type == "renewable") return 0;
  return type == "storage" || type == "grid_tie" || type == "feeder" ? 2 : 1;
}

Chart balance_chart(const Survey& survey, const Result& course,
                    const std::function<bool(int net)>& shows, std::string tab) {
  const auto lies_within = [&](const Survey::Device& device) {
    return std::ranges::all_of(device.nets, shows);
  };
  const std::vector<int> members = survey.devices_where([&](const Survey::Device& device) {
    return lies_within(device) ? device.taken + device.given > 0
                               : std::ranges::any_of(device.nets, shows);
  });
  Chart chart{"Supply and demand", std::move(tab), survey.result.units.power, "stack",
              "Supply is above the line, demand below."};
  for (const DeviceGroup& group : survey.group(members, most_layers)) {
    Trace trace{group.name, group.type};
    for (const int d : group.members) {
      const Survey::Device& device = survey.devices[d];
      for (std::size_t k = 0; k < device.nets.size(); ++k) {
        if (!shows(device.nets[k])) continue;
        const bool is_surveyed = &course == &survey.result;
        add_to(trace.values,
               is_surveyed ? device.power[k] : course.power[survey.result.devices[d].terminals[k]],
               -1);
      }
    }
    const Survey::Device& first = survey.devices[group.members.front()];
    if (first.nets.size() > 1 && lies_within(first) && first.given == 0) trace.name += " losses";
    chart.traces.push_back(std::move(trace));
  }
  std::stable_sort(chart.traces.begin(), chart.traces.end(), [](const Trace& a, const Trace& b) {
    return distance_from_zero(a.type) < distance_from_zero(b.type);
  });
  return chart;
}

bool are_alike(const Values& a, const Values& b) {
  return std::equal(a.begin(), a.end(), b.begin(), [](double x, double y) {
    return std::abs(x - y) <= 1e-5 * std::max(std::abs(x), std::abs(y));
  });
}

// The nets by their course of prices, or nothing if there are too many courses to draw.
std::vector<std::vector<std::string>> nets_by_price(const Result& result) {
  std::vector<std::vector<std::string>> sets;
  for (const auto& net : result.price) {
    const auto same = std::find_if(sets.begin(), sets.end(), [&](const auto& set) {
      return are_alike(result.price[set.front()], net.value);
    });
    (same == sets.end() ? sets.emplace_back() : *same).push_back(net.name);
    if (sets.size() > most_curves) return {};
  }
  return sets;
}

Chart net_price_chart(const Result& result) {
  Chart chart{.title = "Prices", .unit = price_unit(result.units)};
  for (const auto& nets : nets_by_price(result)) {
    const std::string name = nets.size() > 2
                                 ? fmt::format("{} and {} more", nets.front(), nets.size() - 1)
                                 : fmt::format("{}", fmt::join(nets, ", "));
    chart.traces.push_back(
        trace_of(name, result, [&](const Result& course) { return course.price[nets.front()]; }));
  }
  if (!chart.traces.empty() || result.price.empty()) return chart;
  Trace& mean =
      chart.traces.emplace_back(Trace{fmt::format("mean of {} nets", result.price.size())});
  for (const auto& [name, prices] : result.price) {
    add_to(mean.values, prices, 1.0 / static_cast<double>(result.price.size()));
    widen(mean.range, prices);
  }
  chart.note = "The shade runs from the cheapest net to the dearest.";
  return chart;
}

}  // namespace

void add_demand_charts(const Survey& survey, std::vector<Chart>& charts) {
  const Result& result = survey.result;
  std::size_t feeders = 0;
  for (int d = 0; d < std::ssize(survey.devices) && feeders < most_tabs; ++d) {
    const DeviceLayout& device = result.devices[d];
    const Values* uncontrolled = result.state.find(device.name + ".uncontrolled");
    if (uncontrolled == nullptr) continue;
    Trace controlled{"with control", device.type};
    add_to(controlled.values, survey.devices[d].power.front(), -1);
    if (const Band* band = result.band.find(device.name)) {
      add_to(controlled.limits.low, band->high, -1);
      add_to(controlled.limits.high, band->low, -1);
    }
    charts.push_back({.title = "Demand with and without control",
                      .tab = device.name,
                      .unit = result.units.power,
                      .traces = {{"without control", "yardstick", *uncontrolled}, controlled}});
    ++feeders;
  }
}

Chart carrier_chart(const Survey& survey, int carrier) {
  const auto shows = [&](int net) { return survey.carrier_of[net] == carrier; };
  return balance_chart(survey, survey.result, shows, survey.carriers[carrier].name);
}

std::vector<int> charted_carriers(const Survey& survey) {
  std::vector<bool> is_used(survey.carriers.size());
  for (const Survey::Device& device : survey.devices) {
    if (device.nets.size() == 1 && device.taken > 0)
      is_used[survey.carrier_of[device.nets[0]]] = true;
  }
  std::vector<int> charted;
  for (int carrier = 0; carrier < std::ssize(is_used); ++carrier) {
    if (is_used[carrier]) charted.push_back(carrier);
  }
  if (charted.empty() && !is_used.empty()) charted.push_back(0);
  return charted;
}

void add_balance_charts(const Survey& survey, std::vector<Chart>& charts) {
  const Result& result = survey.result;
  for (const int carrier : charted_carriers(survey)) {
    const auto add = [&](const Result& course, const auto& shows, std::string tab) {
      Chart& chart = charts.emplace_back(balance_chart(survey, course, shows, std::move(tab)));
      if (survey.carriers.size() > 1) chart.title += ": " + survey.carriers[carrier].name;
    };
    const auto carries = [&](int net) { return survey.carrier_of[net] == carrier; };
    add(result, carries, result.scenarios.empty() ? "all nets" : "expected");
    for (std::size_t s = 0; s < std::min(result.scenarios.size(), most_tabs); ++s) {
      add(result.scenarios[s].result, carries, result.scenarios[s].name);
    }
    const auto nets = static_cast<std::size_t>(std::ranges::count(survey.carrier_of, carrier));
    for (int net = 0; nets > 1 && nets <= most_tabs && net < std::ssize(survey.nets); ++net) {
      const auto is_it = [&](int other) { return other == net; };
      if (carries(net)) add(result, is_it, fmt::format("at {}", survey.nets[net]));
    }
  }
}

void add_price_charts(const Survey& survey, std::vector<Chart>& charts) {
  const Result& result = survey.result;
  charts.push_back(net_price_chart(result));
  Chart limits{.title = "Prices of limits and reserves", .unit = result.units.currency};
  for (const auto& [name, price] : result.limit_price) {
    if (std::ssize(price.numbers()) != result.time.size()) continue;
    if (limits.traces.size() == most_curves) break;
    limits.traces.push_back({name, {}, {price.numbers().begin(), price.numbers().end()}});
  }
  limits.unit += limits.unit.empty() ? "per unit" : " per unit";
  charts.push_back(std::move(limits));
}

void add_flow_charts(const Survey& survey, std::vector<Chart>& charts) {
  const Result& result = survey.result;
  std::multimap<double, int, std::greater<>> busiest_first;
  for (int d = 0; d < std::ssize(survey.devices); ++d) {
    if (!survey.devices[d].is_link()) continue;
    const Values loading = survey.loading(d);
    const double total = std::accumulate(loading.begin(), loading.end(), 0.0);
    if (total > 0) busiest_first.emplace(total, d);
  }
  Chart flows{.title = "Flows against their limits", .unit = result.units.power};
  for (const auto& [loading, link] : busiest_first) {
    const DeviceLayout& device = result.devices[link];
    Trace& trace = flows.traces.emplace_back(Trace{device.name, device.type});
    for (int t = 0; t < result.time.size(); ++t) trace.values.push_back(survey.flow(link, t));
    trace.limits = result.band[device.terminals.front()];
    if (flows.traces.size() == most_curves) break;
  }
  if (busiest_first.size() > most_curves) {
    flows.note = fmt::format("The {} most loaded of {} links.", most_curves, busiest_first.size());
  }
  charts.push_back(std::move(flows));
}

void add_shortfall_charts(const Result& result, std::vector<Chart>& charts) {
  std::map<std::string, Chart> by_unit;
  for (const Conflict& conflict : result.conflicts) {
    if (conflict.period < 0 || conflict.period >= result.time.size()) continue;
    std::vector<Trace>& traces = by_unit[conflict.unit].traces;
    auto trace = std::find_if(traces.begin(), traces.end(),
                              [&](const Trace& each) { return each.name == conflict.where; });
    if (trace == traces.end() && traces.size() < most_layers) {
      const std::string name = traces.size() + 1 < most_layers ? conflict.where : "elsewhere";
      trace = traces.insert(trace, {name, "shortfall", Values(result.time.size())});
    }
    // Several scenarios may miss the same thing; the chart shows the worst.
    double& shown = (trace == traces.end() ? traces.back() : *trace).values[conflict.period];
    shown = std::max(shown, conflict.shortfall);
  }
  for (auto& [unit, chart] : by_unit) {
    charts.push_back({"Where and when it falls short", unit, unit, "stack",
                      "By how much the closest plan misses.", std::move(chart.traces)});
  }
}

}  // namespace netwatt::report
