// Outage factors and secure plans, against a power flow of its own for every outage.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>

#include "algorithms/outages/outage_factors.hpp"
#include "netwatt/solve.hpp"
#include "solver/highs/highs.hpp"

namespace netwatt {
namespace {

double draw(std::mt19937& engine, double low, double high) {
  return low + (high - low) * static_cast<double>(engine() % 10001) / 10000;
}

// A tree with further branches. Some in the tree have no impedance, and some are series capacitors.
std::vector<Branch> random_grid(std::mt19937& engine, int nodes, int further) {
  std::vector<Branch> branches;
  for (int node = 1; node < nodes; ++node) {
    const int parent = node - 1 - static_cast<int>(engine() % std::min(node, 3));
    const unsigned kind = engine() % 10;
    const double reactance = kind < 2 ? 0 : kind == 2 ? -0.01 : draw(engine, 0.2, 2);
    branches.push_back({parent, node, reactance, true});
    if (engine() % 2 == 0) std::swap(branches.back().from, branches.back().to);
  }
  for (int k = 0; k < further; ++k) {
    const int from = static_cast<int>(engine() % nodes);
    const int to = (from + 1 + static_cast<int>(engine() % (nodes - 1))) % nodes;
    branches.push_back({from, to, draw(engine, 0.2, 2), true});
  }
  return branches;
}

// Adds flows and angles that obey Kirchhoff's laws without the branch `lost`. Returns the flows.
std::vector<Variable> add_power_flow(Program& program, const std::vector<Branch>& branches,
                                     std::vector<Expression> injections, int lost) {
  const int angles = program.add_variable(0, 0);
  for (std::size_t node = 1; node < injections.size(); ++node) {
    program.add_variable(-unlimited, unlimited);
  }
  std::vector<Variable> flows;
  for (int k = 0; k < std::ssize(branches); ++k) {
    const auto& [from, to, reactance, may_fail] = branches[k];
    const double most = k == lost ? 0 : unlimited;
    const Variable flow = flows.emplace_back(Variable{program.add_variable(-most, most)});
    injections[from] -= flow;
    injections[to] += flow;
    if (k == lost) continue;
    program.add_row(0, Variable{angles + from} - Variable{angles + to} - *reactance * flow, 0);
  }
  for (const Expression& surplus : injections) program.add_row(0, surplus, 0);
  return flows;
}

// Empty if the loss splits the grid, whose parts then cannot balance.
std::optional<std::vector<double>> flows_without(const std::vector<Branch>& branches,
                                                 const std::vector<Expression>& injections,
                                                 int lost) {
  Program program;
  const std::vector<Variable> flows = add_power_flow(program, branches, injections, lost);
  const Solution solution = solve_with_highs(program);
  if (!solution.usable()) return std::nullopt;
  std::vector<double> values;
  for (const Variable flow : flows) values.push_back(solution.x[flow.index]);
  return values;
}

std::vector<Expression> random_injections(std::mt19937& engine, int nodes) {
  std::vector<Expression> injections(nodes);
  for (int node = 1; node < nodes; ++node) {
    injections[node] = draw(engine, -10, 10) + std::sqrt(node + 0.5) / 10;
    injections[0] -= injections[node];
  }
  return injections;
}

// The large grid has more branches than an outage keeps factors for.
TEST(OutageFactors, FindEveryOverloadAndNoOther) {
  for (const int nodes : {2, 5, 12, 30, 150}) {
    std::mt19937 engine(nodes);
    const std::vector<Branch> branches = random_grid(engine, nodes, 1 + nodes / 3);
    const std::vector<Expression> injections = random_injections(engine, nodes);
    const int count = static_cast<int>(branches.size());
    std::vector<std::optional<std::vector<double>>> after;
    std::vector<double> highest(count, -unlimited);
    for (int k = 0; k < count; ++k) {
      const auto& flows = after.emplace_back(flows_without(branches, injections, k));
      for (int l = 0; flows && l < count; ++l) {
        if (l != k) highest[l] = std::max(highest[l], (*flows)[l]);
      }
    }

    GridLoading loading{*flows_without(branches, injections, -1),
                        std::vector<double>(count, -unlimited), highest};
    for (int l = 0; l < count; ++l) loading.high[l] += l % 2 == 0 ? -1e-3 : 1e-3;
    std::vector<bool> is_found(count);
    for (const CriticalOutage& found :
         OutageFactors(nodes, branches, 2).screen(std::span(&loading, 1), 2)) {
      is_found[found.branch] = found.overloads;
      ASSERT_TRUE(after[found.outage]);
      EXPECT_NEAR(loading.flow[found.branch] + found.factor * loading.flow[found.outage],
                  (*after[found.outage])[found.branch], 1e-6);
    }
    for (int l = 0; l < count; ++l) EXPECT_EQ(is_found[l], l % 2 == 0) << nodes << ' ' << l;
  }
}

TEST(OutageFactors, AreNotKeptForEveryPairOfARing) {
  constexpr int nodes = 1000;
  std::vector<Branch> ring;
  for (int node = 0; node < nodes; ++node) ring.push_back({node, (node + 1) % nodes, 1.0, true});
  EXPECT_LT(OutageFactors(nodes, ring, 1).size(), nodes * nodes / 5U);
}

TEST(SecurePlans, CostAsMuchAsWithEveryOutageWrittenOut) {
  int held_back = 0;
  for (int seed = 0; seed < 24; ++seed) {
    std::mt19937 engine(seed);
    const int nodes = 3 + seed % 6;
    const std::vector<Branch> branches = random_grid(engine, nodes, 2 + seed % 3);
    const double factor = draw(engine, 0.8, 1.4);
    const bool is_priced = seed % 3 == 0;
    const auto net = [](int node) { return "n" + std::to_string(node); };

    Model model;
    Program whole;
    std::vector<Expression> injections;
    for (int node = 0; node < nodes; ++node) {
      const double cost = draw(engine, 10, 90);
      const double demand = draw(engine, 10, 60);
      model.add("plant" + net(node), "generator", {{"net", net(node)}, {"cost_linear", cost}});
      model.add("load" + net(node), "fixed_load", {{"net", net(node)}, {"power", demand}});
      injections.push_back(Variable{whole.add_variable(0, unlimited, cost)} - demand);
    }
    const std::vector<Variable> intact = add_power_flow(whole, branches, injections, -1);
    std::vector<Expression> allowed;
    for (std::size_t l = 0; l < branches.size(); ++l) {
      const double limit = draw(engine, 20, 80);
      model.add("line" + std::to_string(l), "line",
                {{"from", net(branches[l].from)},
                 {"to", net(branches[l].to)},
                 {"reactance", *branches[l].reactance},
                 {"power_max", limit}});
      whole.add_row(-limit, intact[l], limit);
      allowed.push_back(factor * limit +
                        Variable{whole.add_variable(0, is_priced ? unlimited : 0, 20)});
    }
    const double without_security = solve(model).cost;
    const std::vector<Expression> probe = random_injections(engine, nodes);
    for (int k = 0; k < std::ssize(branches); ++k) {
      if (!flows_without(branches, probe, k)) continue;
      const std::vector<Variable> flows = add_power_flow(whole, branches, injections, k);
      for (std::size_t l = 0; l < flows.size(); ++l) {
        whole.add_row(-unlimited, flows[l] - allowed[l], 0);
        whole.add_row(0, flows[l] + allowed[l], unlimited);
      }
    }

    model.set("security.limit_factor", factor);
    if (is_priced) model.set("security.overload_cost", 20);
    const Result result = solve(model);
    ASSERT_EQ(result.status, Status::optimal) << seed;
    EXPECT_NEAR(result.cost, solve_with_highs(whole).objective, 1e-6 * result.cost) << seed;
    const bool binds = result.details["security"]["binding"].size() > 0;
    EXPECT_EQ(binds, result.cost > without_security * (1 + 1e-6)) << seed;
    held_back += binds ? 1 : 0;
  }
  EXPECT_GE(held_back, 15);
}

}  // namespace
}  // namespace netwatt
