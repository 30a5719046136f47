#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <new>

#include "control/closed_loop.hpp"
#include "control/models.hpp"

namespace {
std::atomic<int> allocations;
}

// NOLINTBEGIN(cppcoreguidelines-no-malloc, cppcoreguidelines-owning-memory)
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size + 1);
}
[[gnu::noinline]] void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}
// NOLINTEND(cppcoreguidelines-no-malloc, cppcoreguidelines-owning-memory)

namespace netwatt {
namespace {

TEST(ClosedLoop, PlansWithoutAllocatingOnceItIsUnderWay) {
  for (const int scenarios : {1, 8}) {
    Model model = test::forecast_home({{"method", "baseline_ar"}, {"lags", 4}},
                                      {{"horizon", "12h"}, {"scenarios", scenarios}},
                                      test::home_data(test::history_hours + 48));
    model.set("time.periods", 48).set("devices.car", {}).set("devices.engine", {});
    model.set("devices.battery.energy_max", 4).set("devices.battery.usage_cost_quadratic", {});
    model.set("devices.grid.demand_charge", {}).set("devices.grid.billing", {});
    ControlProblem problem(model, {});
    CentralControl method(problem);
    problem.load_for_simulation(method);
    ClosedLoop loop(problem, method, {}, 0);
    const auto allocations_in_a_day = [&] {
      const int before = allocations;
      for (int t = 0; t < 24; ++t) EXPECT_TRUE(loop.advance(ClosedLoop::Pace::by_plan));
      return allocations - before;
    };
    EXPECT_GT(allocations_in_a_day(), 0);
    EXPECT_EQ(allocations_in_a_day(), 0) << "with " << scenarios << " scenarios";
  }
}

}  // namespace
}  // namespace netwatt
