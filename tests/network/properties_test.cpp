// What must hold for the result of any network.

#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "algorithms/face_minimiser.hpp"
#include "netwatt/solve.hpp"
#include "planning/central.hpp"
#include "solver/highs/highs.hpp"
#include "support/random_network.hpp"

namespace netwatt::test {
namespace {

constexpr unsigned networks = 40;

Result solved(const Model& model) {
  Result result = solve(model, {.run = {.threads = 1}});
  EXPECT_EQ(result.status, Status::optimal) << result.message;
  return result;
}

double cost_tolerance(double cost) { return 1e-6 * (1 + std::abs(cost)); }

System loaded(const Model& model) {
  System system = read_system(model);
  load_inputs(system);
  return system;
}

TEST(RandomNetworks, PowerAndPaymentsBalance) {
  for (unsigned seed = 0; seed < 3 * networks; ++seed) {
    SCOPED_TRACE(seed);
    const Result result = solved(random_network({.seed = seed, .uneven_steps = seed % 2 == 1}));
    ASSERT_TRUE(result.usable());
    std::map<std::pair<std::string, int>, double> imbalance;
    double paid = 0;
    double cost = 0;
    for (const DeviceLayout& device : result.devices) {
      for (std::size_t k = 0; k < device.nets.size(); ++k) {
        for (int t = 0; t < result.time.size(); ++t) {
          imbalance[{device.nets[k], t}] += result.power[device.terminals[k]][t];
        }
      }
      paid += result.payment[device.name];
      cost += result.device_cost[device.name];
    }
    for (const auto& [where, power] : imbalance) EXPECT_NEAR(power, 0, 1e-6) << where.first;
    EXPECT_NEAR(paid, 0, 1e-4);
    EXPECT_NEAR(cost, result.cost, cost_tolerance(cost));
  }
}

TEST(RandomNetworks, APriceLiesBetweenTheOneSidedDifferencesOfCost) {
  constexpr double step = 0.02;
  for (unsigned seed = 0; seed < networks; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = random_network({.seed = seed, .uneven_steps = true});
    const Result result = solved(model);
    const std::string net = "net" + std::to_string(seed % 3);
    const int t = static_cast<int>(seed % 6);
    const auto slope = [&](double extra) {
      std::vector<double> power(6);
      power[t] = extra;
      Model probed = model;
      probed.add("probe", "fixed_load", {{"net", net}, {"power", power}});
      return (solved(probed).cost - result.cost) / (extra * result.time.hours(t));
    };
    EXPECT_LE(slope(-step), result.price[net][t] + 2e-3);
    EXPECT_GE(slope(step), result.price[net][t] - 2e-3);
  }
}

// Reactances, cascades and limits tie a device to others by more than prices.
bool answers_to_prices_alone(const Model& model, const DeviceLayout& device) {
  return device.type != "reservoir" &&
         model.document()["devices"][device.name]["reactance"].is_null() &&
         model.document()["limits"]["cap"]["produced"][device.name].is_null();
}

TEST(RandomNetworks, AtThePricesNoDeviceDoesBetterAlone) {
  for (unsigned seed = 0; seed < networks / 2; ++seed) {
    const Model model = random_network({.seed = seed});
    const Result result = solved(model);
    for (const DeviceLayout& device : result.devices) {
      if (!answers_to_prices_alone(model, device)) continue;
      SCOPED_TRACE(std::to_string(seed) + ' ' + device.name);
      Model alone;
      alone.set("time", model.document()["time"]);
      alone.set("devices." + device.name, model.document()["devices"][device.name]);
      for (const std::string& net : device.nets) {
        const Value price = result.price[net];
        alone.add(net, "grid_tie", {{"net", net}, {"buy_price", price}, {"sell_price", price}});
      }
      const double outlay = result.device_cost[device.name] + result.payment[device.name];
      EXPECT_NEAR(solved(alone).cost, outlay, 1e-3);
    }
  }
}

TEST(RandomNetworks, OtherUnitsChangeNothing) {
  for (unsigned seed = 0; seed < networks; ++seed) {
    SCOPED_TRACE(seed);
    const double cost = solved(random_network({.seed = seed})).cost;
    for (const auto& [power, money] : {std::pair(1e6, 1e2), std::pair(1e-3, 1e-2)}) {
      const Model scaled =
          random_network({.seed = seed, .power_scale = power, .money_scale = money});
      EXPECT_NEAR(solved(scaled).cost / money, cost, cost_tolerance(cost)) << power;
    }
  }
}

TEST(RandomNetworks, AFinerStepChangesNothing) {
  for (unsigned seed = 0; seed < networks; ++seed) {
    SCOPED_TRACE(seed);
    const double cost = solved(random_network({.seed = seed, .step_invariant = true})).cost;
    const Model finer = random_network({.seed = seed, .substeps = 3, .step_invariant = true});
    EXPECT_NEAR(solved(finer).cost, cost, cost_tolerance(cost));
  }
}

TEST(RandomNetworks, HighsFindsTheSameCost) {
  for (unsigned seed = 0; seed < networks; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = random_network({.seed = seed, .periods = 4, .quadratic_losses = false});
    const System system = loaded(model);
    const WholePlan plan(system);
    Planner planner(system);
    planner.assemble(plan.request());
    const Solution reference = solve_with_highs(planner.assembly().program);
    ASSERT_EQ(reference.outcome, Outcome::optimal);
    EXPECT_NEAR(solved(model).cost, reference.objective, cost_tolerance(reference.objective));
  }
}

// A device that forgets a state plans better across the cut than it could in one piece.
TEST(RandomNetworks, CuttingAPlanIntoWindowsChangesNothing) {
  for (unsigned seed = 0; seed < 2 * networks; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = random_network({.seed = seed, .uneven_steps = seed % 3 == 0});
    const double cost = solved(model).cost;
    const System system = loaded(model);
    const WholePlan plan(system);
    PlanRequest request = plan.request();
    request.shared_end = 1 + static_cast<int>(seed % 5);
    EXPECT_NEAR(solve_centrally(system, request, {}).cost, cost, cost_tolerance(cost));
  }
}

TEST(RandomNetworks, APlanWithoutLabelsGivesTheSameResult) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    const System system = loaded(random_network({.seed = seed}));
    const WholePlan plan(system);
    PlanRequest request = plan.request();
    const Result usual = solve_centrally(system, request, {});
    request.labels = false;
    const Result frugal = solve_centrally(system, request, {});
    EXPECT_EQ(frugal.cost, usual.cost);
    for (const auto& [name, power] : usual.power) EXPECT_EQ(frugal.power[name], power) << name;
    for (const auto& [name, price] : usual.price) EXPECT_EQ(frugal.price[name], price) << name;
  }
}

// The whole face as a linear program, with a variable of its own for each magnitude.
Program program_of_ties(Program program, const OptimalFace& face, std::span<const double> x,
                        std::span<const SeparableCost> weights) {
  program.constant = 0;
  program.blocks.clear();
  for (int row = 0; row < program.rows(); ++row) {
    if (!face.row_is_pinned[row]) continue;
    program.row_lower[row] = program.row_upper[row] = program.row_activity(row, x);
  }
  for (int j = 0; j < std::ssize(x); ++j) {
    if (face.variable_is_pinned[j]) program.lower[j] = program.upper[j] = x[j];
    program.cost[j] = weights[j].linear;
    program.quadratic[j] = 0;
    const Variable size{program.add_variable(0, unlimited, weights[j].magnitude)};
    for (const double sign : {1, -1}) program.add_row(0, size + sign * Variable{j}, unlimited);
  }
  return program;
}

TEST(RandomNetworks, TiesSettledInPiecesAreAsGoodAsHighsFindsThem) {
  int moved = 0;
  for (unsigned seed = 0; seed < networks; ++seed) {
    SCOPED_TRACE(seed);
    const System system = loaded(random_network({.seed = seed, .quadratic_losses = false}));
    const WholePlan plan(system);
    Planner planner(system);
    planner.assemble(plan.request());
    Program program = planner.assembly().program;
    std::vector<SeparableCost> weights(program.variables());
    for (int j = 0; j < program.variables(); ++j) {
      if (seed % 2 == 0) program.cost[j] = program.quadratic[j] = 0;  // For a wide face.
      if (j % 3 == 0) weights[j].magnitude = 1 + j % 4;
      if (j % 3 == 1 && program.upper[j] < unlimited) weights[j].linear = -1;
    }
    Solution solution;
    Solver().solve(program, {}, solution);
    ASSERT_EQ(solution.outcome, Outcome::optimal);
    const OptimalFace face(program, solution);
    std::vector<double> x = solution.x;
    std::array levels{weights};
    FaceMinimiser().minimise(program, face, levels, {.keeps_pattern = seed % 2 == 0}, x);
    moved += x != solution.x ? 1 : 0;

    const Program whole = program_of_ties(program, face, solution.x, weights);
    for (int j = 0; j < program.variables(); ++j) x.push_back(std::abs(x[j]));
    const double least = solve_with_highs(whole).objective;
    EXPECT_NEAR(whole.objective(x), least, 1e-5 * (1 + std::abs(least)));
    const auto expect_within = [](double low, double value, double high) {
      EXPECT_LE(std::max(low - value, value - high), 1e-7);
    };
    for (int j = 0; j < whole.variables(); ++j) expect_within(whole.lower[j], x[j], whole.upper[j]);
    for (int i = 0; i < whole.rows(); ++i) {
      expect_within(whole.row_lower[i], whole.row_activity(i, x), whole.row_upper[i]);
    }
  }
  EXPECT_GE(moved, networks / 2);
}

TEST(RandomNetworks, IdenticalScenariosChangeNothingWhateverTheRisk) {
  const std::vector<Value> risks = {"expected", "worst_case", {{"cvar", 0.3}, {"weight", 0.5}}};
  for (unsigned seed = 0; seed < networks; ++seed) {
    SCOPED_TRACE(seed);
    Model model = random_network({.seed = seed});
    const double cost = solved(model).cost;
    model.set("scenarios", {{"probabilities", {{"a", 0.1}, {"b", 0.2}, {"c", 0.3}, {"d", 0.4}}},
                            {"shared_periods", seed % 7},
                            {"risk", risks[seed % 3]}});
    const Result result = solved(model);
    EXPECT_NEAR(result.cost, cost, cost_tolerance(cost));
    EXPECT_NEAR(result.objective.value_or(0), cost, cost_tolerance(cost));
  }
}

// Homes of three kinds, each with a random network's devices on a private net and its own load.
Model mixed_fleet(unsigned seed, int homes) {
  Model fleet;
  for (int home = 0; home < homes; ++home) {
    const Model kind = random_network({.seed = seed + home % 3, .nets = 1, .devices_per_net = 3});
    Value devices = kind.document()["devices"];
    devices.set("own", {{"type", "fixed_load"}, {"net", "net0"}, {"power", 0.1 * home}});
    devices.set("cable", {{"type", "line"}, {"from", "street"}, {"to", "net0"}, {"power_max", 4}});
    fleet.set("time", kind.document()["time"]);
    fleet.add("home" + std::to_string(home), "group", {{"ports", "street"}, {"devices", devices}});
  }
  fleet.add("transformer", "feeder", {{"net", "street"}, {"flatten", 0.1}, {"target", 0}});
  return fleet;
}

TEST(RandomFleets, BothBackEndsAgreeOnAnyNumberOfThreads) {
  constexpr int homes = 30;
  for (unsigned seed = 0; seed < 30; seed += 3) {
    SCOPED_TRACE(seed);
    const System system = loaded(mixed_fleet(seed, homes));
    const WholePlan plan(system);
    const auto by = [&](BackEnd back_end, int threads) {
      return solve_centrally(system, plan.request(),
                             {.convex = {.threads = threads, .back_end = back_end}});
    };
    const Result general = by(BackEnd::general, 1);
    const Result blocks = by(BackEnd::blocks, 1);
    ASSERT_EQ(general.status, Status::optimal);
    ASSERT_EQ(blocks.status, Status::optimal);
    EXPECT_EQ(general.solver.vector_blocks, 0);
    EXPECT_GE(blocks.solver.vector_blocks, homes * 3 / 4);
    EXPECT_NEAR(blocks.cost, general.cost, cost_tolerance(general.cost));
    for (int t = 0; t < 6; ++t) {
      EXPECT_NEAR(blocks.price["street"][t], general.price["street"][t], 1e-4);
    }
    EXPECT_EQ(by(BackEnd::blocks, 3).power["home7/cable.from"], blocks.power["home7/cable.from"]);
  }
}

TEST(Scenarios, AreSolvedInVectorLanes) {
  Model model = random_network({.seed = 5, .periods = 24, .nets = 1});
  Value probabilities;
  Value winds;
  for (int s = 0; s < 16; ++s) {
    std::vector<double> wind(24, s % 5);
    wind[0] = 2;
    probabilities.add("s" + std::to_string(s), 1.0 / 16);
    winds.add("s" + std::to_string(s), wind);
  }
  model.set("scenarios.probabilities", probabilities);
  model.add("wind", "renewable", {{"net", "net0"}, {"available", {{"scenarios", winds}}}});
  // With two stores it is no tree.
  for (const char* name : {"small", "large"}) {
    model.add(name, "storage", {{"net", "net0"}, {"energy_max", name[0] == 's' ? 1 : 5}});
  }
  EXPECT_EQ(solved(model).solver.vector_blocks, 16);
}

}  // namespace
}  // namespace netwatt::test
