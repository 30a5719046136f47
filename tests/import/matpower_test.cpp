#include <fmt/format.h>

#include <numbers>

#include "netwatt/import.hpp"
#include "netwatt/solve.hpp"
#include "support/scratch_folder.hpp"

namespace netwatt {
namespace {

// Bus 1 makes power at 10 and bus 2 at 50. Bus 2 takes 100 MW, of which 10 in a shunt. So the cost
// is 5000 − 40 × what flows from 1 to 2.
std::string two_buses(const std::string& branches, const std::string& more = "") {
  return fmt::format(R"(function mpc = two % Comments may hold ] and ';
mpc.version = '2'; mpc.baseMVA = 100;
%{{
mpc.baseMVA = 1;
%}}
mpc.bus = [1, 3, 0, 0, 0; 2 1 90 0 ...
           10
           3 4 500 0 0];
mpc.bus_name = {{'O''Hare % }}'; 'b'; 'c'}};
mpc.gen = [
  1 0 0 0 0 1 100 1 Inf 0;
  2 0 0 0 0 1 100 1 200 0;
  2 0 0 0 0 1 100 0 200 0;  % out of service
];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 5e1 0; 2 0 0 2 1 99];
mpc.branch = [{}];
{})",
                     branches, more);
}

Result solve_case(const std::string& text, DcModel form = DcModel::matpower) {
  const ScratchFolder folder;
  return solve(import_matpower(folder.write("two.m", text), form).model);
}

double transfer(const std::string& branches, DcModel form = DcModel::matpower) {
  return (5000 - solve_case(two_buses(branches), form).cost) / 40;
}

const std::string rated = "1 2 0 0.1 0 30 0 0 0 0 1 0 0;";
constexpr double degree = std::numbers::pi / 180;

TEST(MatpowerImport, PricesPartAtAFullBranch) {
  const Result result = solve_case(two_buses(rated + "1 2 0 0.1 0 0 0 0 0 0 0 0 0"));
  EXPECT_NEAR(result.cost, 30 * 10 + 70 * 50, 1e-4);
  EXPECT_NEAR(result.price["bus1"][0], 10, 1e-5);
  EXPECT_NEAR(result.price["bus2"][0], 50, 1e-5);
}

// Two degrees hold each branch to 35 MW. After the loss of one, the other may carry its rating.
TEST(MatpowerImport, AngleLimitsDoNotHoldAfterAnOutage) {
  const std::string branch = "1 2 0 0.1 0 60 0 0 0 0 1 -2 2;";
  const ScratchFolder folder;
  Model model = import_matpower(folder.write("two.m", two_buses(branch + branch))).model;
  EXPECT_NEAR(solve(model.set("security.outages", "all")).cost, 5000 - 40 * 60, 1e-4);
}

// The rated branch holds the difference in angle to 0.03.
TEST(MatpowerImport, ParallelBranchFollowsTheChosenForm) {
  const std::string branches = rated + "1 2 0.1 0.2 0 0 0 0 1.25 0.5 1 -360 360";
  EXPECT_NEAR(transfer(branches), 30 + 100 * (0.03 - 0.5 * degree) / (0.2 * 1.25), 1e-5);
  EXPECT_NEAR(transfer(branches, DcModel::powermodels), 30 + 100 * 0.03 * 0.2 / 0.05, 1e-5);
}

TEST(MatpowerImport, AngleLimitsBoundTheFlow) {
  EXPECT_NEAR(transfer("1 2 0 0.1 0 0 0 0 0 1 1 -9 3"), 1000 * 2 * degree, 1e-5);
  EXPECT_NEAR(transfer("1 2 0 -0.1 0 0 0 0 0 0 1 -4 3"), 1000 * 4 * degree, 1e-5);
}

TEST(MatpowerImport, ReadsPolynomialAndPiecewiseCosts) {
  const std::string costs =
      "mpc.gencost = [1 0 0 3 0 5 20 205 40 605; 2 0 0 4 0 0.5 2 7 0 0; 2 0 0 1 99 0 0 0 0 0];";
  EXPECT_NEAR(solve_case(two_buses(rated, costs)).cost, 405 + 0.5 * 70 * 70 + 2 * 70 + 7, 1e-4);
}

// The middle corner lies 3e-5 above the line of slope 10.
TEST(MatpowerImport, ForgivesTheRoundingOfCostsButNoMore) {
  const auto cost_with = [](const char* corner) {
    const std::string costs = fmt::format(
        "mpc.gencost = [1 0 0 3 0 0 {} 100 1000; 2 0 0 2 50 0 0 0 0 0; 2 0 0 1 0 0 0 0 0 0];",
        corner);
    return solve_case(two_buses(rated, costs)).cost;
  };
  EXPECT_NEAR(cost_with("33.33333 333.33333"), 30 * 10 + 70 * 50, 1e-4);
  EXPECT_THAT([&] { cost_with("33.33333 334"); }, IsRefusedWith("not convex"));
}

TEST(MatpowerImport, SolvedFlowsOfVersionOneAreNoAngleLimits) {
  const std::string solved = "1 2 0 0.1 0 30 0 0 0 0 1 -1 1 0 0 0 0";
  EXPECT_NEAR(transfer(solved), 1000 * degree, 1e-5);
  EXPECT_NEAR(solve_case(two_buses(solved, "mpc.version = '1';")).cost, 5000 - 40 * 30, 1e-4);
}

TEST(MatpowerImport, DcLineHasItsLosses) {
  const std::string line = "mpc.dcline = [1 2 1 0 0 0 0 1 1 0 20 0 0 0 0 1 0.1];";
  EXPECT_NEAR(solve_case(two_buses(rated, line)).cost, 50 * 10 + (70 - 17) * 50, 1e-4);
}

// Its ends are swapped, so bus 2 gets −PF, and bus 1 gives −PT = LOSS0 − (1 − LOSS1) PF.
TEST(MatpowerImport, DcLineThatRunsBackwardsIsBoundedAtItsFarEnd) {
  const auto cost_with = [](const char* limits, const char* losses) {
    const auto line =
        fmt::format("mpc.dcline = [2 1 1 0 0 0 0 1 1 {} 0 0 0 0 {}];", limits, losses);
    return solve_case(two_buses(rated, line)).cost;
  };
  EXPECT_NEAR(cost_with("-20 20", "2 0"), 50 * 10 + (70 - 18) * 50, 1e-4);
  EXPECT_NEAR(cost_with("-20 20", "2 0.1"), 50 * 10 + (70 - 20) * 50, 1e-4);
  // Bus 2 must take 75 MW or more, which leaves 25 for the branch.
  EXPECT_NEAR(cost_with("-77 -77", "2 0"), (25 + 77) * 10, 1e-4);
  // Forwards, bus 2 must give 10 MW, of which 7 arrive.
  EXPECT_NEAR(cost_with("10 20", "2 0.1"), (30 - 7) * 10 + 80 * 50, 1e-4);
}

// The load is 10 MW in a shunt and 0.8 × 50,000 kVA. The reactance is 48.4 Ω on a base of 484 Ω.
TEST(MatpowerImport, ConvertsUnitsAsTheCaseSays) {
  const std::string conversion = R"(
[~, ~, REF, NONE, BUS_I, TYPE, ... by position, whatever the names
 DEMAND, QD] = idx_bus;
define_constants
mpc.bus(2, DEMAND) = 5e4;
volts = 220 * 1e3;  %% in Volts
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R, BR_X]) / (volts^2 / (mpc.baseMVA * 1e6));
mpc.bus(:, PD:QD) = mpc.bus(:, [PD, QD]) / 1e3;
mpc.bus(:, PD) = mpc.bus(:, PD) * sin(acos(0.6));
spare.bus = [1 3 0 0 0];
)";
  EXPECT_NEAR(solve_case(two_buses("1 2 0 48.4 0 0 0 0 0 0 1 -1 1", conversion)).cost,
              50 * 50 - 40 * 1000 * degree, 1e-4);
}

TEST(MatpowerImport, RefusesByNameWhatItCannotRepresent) {
  const std::vector<std::pair<const char*, const char*>> refusals{
      {"mpc = scale_load(2, mpc);", "two.m:17: 'mpc = scale_load(2, mpc);' calls 'scale_load'"},
      {"mpc.branch(1, 11) = 2;", "status is 2"},
      {"mpc.dcline = [1 2 1 0 0 0 0 1 1 0 20 0 0 0 0 0 2];", "LOSS1 is 2"},
      {"mpc.branch = [1 2 0", "ends before"},
      {"mpc.branch = [1 2 0; 1 2];", "has 2 numbers"},
      {"mpc.branch = [1 2 0 NaN 0 0 0 0 0 0 1];", "column 4"},
      {"mpc.branch = [1 9 0 1 0 0 0 0 0 0 1];", "no bus 9"},
      {"mpc.reserves.req = 150;", "reserves.req"},
      {"mpc.gencost = [];", "gencost"},
      {"mpc.gencost = [2 0 0 4 1 0 0 0; 2 0 0 1 0 0 0 0; 2 0 0 1 0 0 0 0];", "degree 3"},
      {"mpc.bus = [1 3 0 0 0; 2 3 0 0 0];", "both references"},
  };
  for (const auto& refusal : refusals) {
    EXPECT_THAT([&] { solve_case(two_buses(rated, refusal.first)); },
                IsRefusedWith(refusal.second));
  }
}

}  // namespace
}  // namespace netwatt
