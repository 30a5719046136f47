// Models built in code.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "netwatt/solve.hpp"

namespace netwatt {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Model home_in_code() {
  Model model;
  model.add("house", "fixed_load", {{"net", "home"}, {"power", {1, 3}}});
  model.add("battery", "storage", {{"net", "home"}, {"energy_max", 2}});
  model.add("grid", "grid_tie", {{"net", "home"}, {"buy_price", {0.1, 0.4}}});
  return model;
}

TEST(ModelInCode, ReadsAsTheFileDoes) {
  const Result result = solve(home_in_code());
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_DOUBLE_EQ(result.cost, 0.7);  // 3 kWh at 0.1, and 1 at 0.4.
  EXPECT_THAT(result.power["battery"], ElementsAre(2, -2));
  EXPECT_THAT(result.price["home"], ElementsAre(0.1, 0.4));
  EXPECT_DOUBLE_EQ(result.payment["battery"], -0.6);
  EXPECT_THROW(result.power["batery"], std::out_of_range);
}

TEST(ModelInCode, ACopyChangesOnItsOwn) {
  const Model original = home_in_code();
  Model changed = original;
  changed.set("devices.battery.energy_max", 3).set("devices.grid.buy_price.0", 0.2);
  EXPECT_DOUBLE_EQ(solve(changed).cost, 0.8);
  EXPECT_DOUBLE_EQ(solve(original).cost, 0.7);
  EXPECT_DOUBLE_EQ(solve(changed.set("devices.battery", Value())).cost, 1.4);
}

TEST(ModelInCode, TakesTables) {
  Model model = home_in_code();
  model.add_table("meter", {.time = {0, 1800}, .columns = {{"load", {2, 6}}}});
  model.set("devices.house.power", "meter.load");
  EXPECT_DOUBLE_EQ(solve(model).cost, 0.7);  // The same energies, in half hours.
}

TEST(ModelInCode, MistakesAreNamed) {
  const auto solve_with = [](const char* path, const Value& value) {
    return [=] { solve(home_in_code().set(path, value)); };
  };
  EXPECT_THAT(solve_with("devices.battery.max_energy", 1),
              ThrowsMessage<InputError>(HasSubstr("Did you mean 'energy_max'?")));
  EXPECT_THAT(solve_with("devices.house.power", {1, std::nan("")}),
              ThrowsMessage<InputError>(HasSubstr("power is nan")));
  EXPECT_THAT(solve_with("devices.house.power.7", 1),
              ThrowsMessage<InputError>(HasSubstr("item '7' of a list of 2")));
  EXPECT_THAT(
      [] {
        solve(home_in_code().add("house", "dissipator", {{"net", "home"}}));
      },
      ThrowsMessage<InputError>(HasSubstr("'house' is used twice")));
}

TEST(ModelInCode, AStopRequestEndsTheSolve) {
  const std::atomic<bool> stop = true;
  const Result result = solve(home_in_code(), {.run = {.stop = &stop}});
  EXPECT_EQ(result.status, Status::failed);
  EXPECT_THAT(result.message, HasSubstr("interrupted"));
}

}  // namespace
}  // namespace netwatt
