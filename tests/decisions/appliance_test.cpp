#include <algorithm>
#include <numeric>

#include "decisions/support.hpp"

namespace netwatt {
namespace {

/// An appliance beside a load, on a supply whose cost is quadratic, so that fractions would pay.
struct RandomWash {
  static constexpr int periods = 6;
  static constexpr double quadratic = 0.2;

  explicit RandomWash(unsigned seed)
      : dice(seed),
        cycles(dice.reals(dice.whole(1, 3), 0.5, 3)),
        load(dice.reals(periods, 0, 2)),
        price(dice.reals(periods, 0.1, 1)),
        cycle_slots(dice.whole(1, 2)),
        interruptible(dice.flip()) {
    for (int t = 0; t < periods; ++t) {
      const int slots = t == 0 ? 1 : dice.whole(1, 2);
      steps.push_back(15 * slots);
      period_of_slot.insert(period_of_slot.end(), slots, t);
    }
  }

  Model model() const {
    Model model;
    model.set("time", steps_of(steps));
    model.add("house", "fixed_load", {{"net", "home"}, {"power", load}});
    model.add("supply", "generator",
              {{"net", "home"}, {"cost_linear", price}, {"cost_quadratic", quadratic}});
    return model.add("washer", "appliance",
                     {{"net", "home"},
                      {"cycles", cycles},
                      {"interruptible", interruptible},
                      {"cycle_length", minutes(15 * cycle_slots)}});
  }

  /// The least cost over every way to place the cycles from `cycle` on, from slot `from` on.
  double cost_by_enumeration(std::size_t cycle, int from, const std::vector<double>& demand) const {
    if (cycle == cycles.size()) {
      double cost = 0;
      for (int t = 0; t < periods; ++t) {
        cost += (price[t] + quadratic * demand[t]) * demand[t] * steps[t] / 60;
      }
      return cost;
    }
    double best = unlimited;
    for (int start = from; start + cycle_slots <= std::ssize(period_of_slot); ++start) {
      std::vector<double> more = demand;
      for (int slot = start; slot < start + cycle_slots; ++slot) {
        more[period_of_slot[slot]] += cycles[cycle] * 15 / steps[period_of_slot[slot]];
      }
      best = std::min(best, cost_by_enumeration(cycle + 1, start + cycle_slots, more));
      if (cycle > 0 && !interruptible) break;
    }
    return best;
  }

  Dice dice;
  std::vector<double> cycles, load, price;
  int cycle_slots;
  bool interruptible;
  std::vector<int> steps, period_of_slot;
};

TEST(Appliance, AgreesWithEnumeration) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    const RandomWash wash(seed);
    const double best = wash.cost_by_enumeration(0, 0, wash.load);
    const Result result = solve(wash.model());
    ASSERT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.cost, best, 1e-6 * best);
    EXPECT_NEAR(cost_period_by_period(wash.model(), 1 + seed % 5), best, 2e-6 * best);
  }
}

constexpr const char* nightly_wash = R"(
time: {start: 2026-01-05 12:00, step: 4h, periods: 12}
devices:
  washer: {type: appliance, net: home, cycles: [2, 1], start: "20:00", end: "08:00"}
  grid: {type: grid_tie, net: home, buy_price: [0.1, 0.1, 1, 3, 2, 0.1, 0.1, 0.1, 3, 2, 1, 0.1]})";

TEST(Appliance, RunsOnceInEachDailyWindow) {
  const Result result = solve(model_of(nightly_wash));
  EXPECT_THAT(result.power["washer"], all_near({0, 0, 2, 0, 1, 0, 0, 0, 0, 2, 1, 0}));
  EXPECT_THAT(result.state["washer.cycles_done"], all_near({0, 0, 1, 1, 2, 0, 0, 0, 0, 1, 2, 0}));
  for (const int split : {2, 3, 5, 9}) {
    EXPECT_NEAR(cost_period_by_period(model_of(nightly_wash), split), 4 * (4 + 5), 1e-5);
  }
}

TEST(Appliance, AWindowCutAtEitherEndOwesOnlyItsPart) {
  Model model = model_of(nightly_wash);
  model.set("time.periods", 4).set("devices.grid.buy_price", {1, 1, 2, 1});
  EXPECT_THAT(solve(model).power["washer"], all_near({0, 0, 0, 2}));
  model.set("time.start", "2026-01-05 04:00").set("devices.washer.cycles_done", 1);
  EXPECT_THAT(solve(model).power["washer"], all_near({1, 0, 0, 0}));
}

TEST(Appliance, AWindowThatIsTooShortIsExplained) {
  Model model = model_of(nightly_wash);
  const Result result = solve(model.set("devices.washer.cycles", {1, 1, 1, 1, 1}));
  ASSERT_EQ(result.status, Status::infeasible);
  ASSERT_FALSE(result.conflicts.empty());
  EXPECT_EQ(result.conflicts[0].where, "washer");
  EXPECT_EQ(result.conflicts[0].period, 4);
  EXPECT_NEAR(result.conflicts[0].shortfall, 2, 1e-6);
}

}  // namespace
}  // namespace netwatt
