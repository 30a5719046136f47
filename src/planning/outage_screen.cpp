#include "planning/outage_screen.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

namespace netwatt {
namespace {

// What a line may carry in one direction, or nothing if it has no limit.
std::optional<Expression> allowed_after_outage(const Assembly& assembly, const MonitoredFlow& line,
                                               int direction) {
  const int limit = direction > 0 ? line.forward : line.backward;
  if (limit < 0) return std::nullopt;
  Expression allowed = Variable{limit};
  if (line.overload >= 0) allowed += Variable{line.overload};
  if (assembly.limit_rise && line.takes_factor && assembly.program.upper[limit] < unlimited) {
    allowed += assembly.program.upper[limit] * *assembly.limit_rise;
  }
  return allowed;
}

}  // namespace

void add_outage_row(const Assembly& assembly, OutageRow row, Overlay& held) {
  const std::vector<MonitoredFlow>& monitored = assembly.windows[row.window].monitored;
  const MonitoredFlow& line = monitored[row.line];
  Expression flow = Variable{line.flow};
  if (row.factor != 0) flow += row.factor * Variable{monitored[row.outage].flow};
  row.excess = row.direction * flow - *allowed_after_outage(assembly, line, row.direction);
  held.add_lasting_row(std::move(row));
}

const OutageFactors& OutageScreen::factors_of(const System& system, const Topology& topology,
                                              int threads) {
  constexpr std::size_t most_factors_cached = 20'000'000;
  if (const auto known = factors_.find(topology); known != factors_.end()) return known->second;
  std::size_t cached = 0;
  for (const auto& [other, factors] : factors_) cached += factors.size() + 10 * other.size();
  if (cached > most_factors_cached) factors_.clear();

  std::vector<Branch> branches;
  for (std::size_t k = 0; k < topology.size(); ++k) {
    if (topology[k]) branches.push_back(system.security->branches[k]);
  }
  const int nodes = static_cast<int>(system.nets.size());
  return factors_.try_emplace(topology, nodes, std::move(branches), threads).first->second;
}

// Each row comes with whether it is broken.
std::vector<std::pair<OutageRow, bool>> OutageScreen::find_critical(const Assembly& assembly,
                                                                    const OutageFactors& factors,
                                                                    std::span<const Moment> moments,
                                                                    std::span<const double> x,
                                                                    int threads) const {
  std::vector<GridLoading> loadings;
  for (const Moment& moment : moments) {
    GridLoading& loading = loadings.emplace_back();
    for (const int index : moment.flows) {
      const MonitoredFlow& line = assembly.windows[moment.window].monitored[index];
      const auto most = [&](int direction) {
        const auto allowed = allowed_after_outage(assembly, line, direction);
        return allowed ? allowed->at(x) : unlimited;
      };
      loading.flow.push_back(x[line.flow]);
      loading.low.push_back(-most(-1));
      loading.high.push_back(most(1));
    }
  }
  std::vector<std::pair<OutageRow, bool>> rows;
  for (const CriticalOutage& critical : factors.screen(loadings, threads)) {
    const Moment& moment = moments[critical.loading];
    rows.emplace_back(OutageRow{.window = moment.window,
                                .line = moment.flows[critical.branch],
                                .outage = moment.flows[critical.outage],
                                .factor = critical.factor,
                                .direction = critical.direction},
                      critical.overloads);
  }
  return rows;
}

bool OutageScreen::add_broken_rows(const Assembly& assembly, Overlay& held, int threads,
                                   Solution& solution) {
  constexpr std::size_t most_flows_at_once = 1'000'000;
  const System& system = assembly.system();
  const std::size_t branches = system.security->branches.size();
  std::map<Topology, std::vector<Moment>> by_topology;
  for (int w = 0; w < std::ssize(assembly.windows); ++w) {
    const WrittenWindow& window = assembly.windows[w];
    std::vector<std::vector<int>> flows(window.length(), std::vector<int>(branches, -1));
    for (int i = 0; i < std::ssize(window.monitored); ++i) {
      const MonitoredFlow& line = window.monitored[i];
      if (line.in_service) flows[line.period - window.spec.first][line.branch] = i;
    }
    for (std::vector<int>& in_period : flows) {
      Topology topology(branches);
      for (std::size_t k = 0; k < branches; ++k) topology[k] = in_period[k] >= 0;
      std::erase(in_period, -1);
      by_topology[topology].push_back({w, std::move(in_period)});
    }
  }

  const auto key = [](const OutageRow& row) {
    return std::tuple(row.window, row.line, row.outage, row.direction);
  };
  std::set<std::tuple<int, int, int, int>> written;
  for (const OutageRow& row : assembly.outage_rows) written.insert(key(row));
  // Where both flows are fixed, a row that they touch could only be broken by their noise.
  const auto is_fixed = [&](int window, int index) {
    const int j = assembly.windows[window].monitored[index].flow;
    return assembly.program.lower[j] == assembly.program.upper[j];
  };

  bool has_broken = false;
  const std::size_t batch = std::max<std::size_t>(1, most_flows_at_once / branches);
  for (const auto& [topology, moments] : by_topology) {
    const OutageFactors& factors = factors_of(system, topology, threads);
    for (std::size_t first = 0; first < moments.size(); first += batch) {
      const auto some = std::span(moments).subspan(first, std::min(batch, moments.size() - first));
      for (auto& [row, is_broken] : find_critical(assembly, factors, some, solution.x, threads)) {
        if (written.contains(key(row))) continue;
        if (!is_broken && is_fixed(row.window, row.line) && is_fixed(row.window, row.outage))
          continue;
        add_outage_row(assembly, std::move(row), held);
        has_broken = has_broken || is_broken;
      }
    }
  }
  solution.row_dual.resize(assembly.program.rows());
  return has_broken;
}

}  // namespace netwatt
