#include "formulation/size_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace netwatt {
namespace {

void write_size(WindowWriter& window, const Size& size) {
  Assembly& assembly = window.assembly();
  if (size.index >= std::ssize(assembly.sizes)) assembly.sizes.resize(size.index + 1);
  WrittenSize& written = assembly.sizes[size.index];
  if (written.variable >= 0) return;
  Program& program = assembly.draft();
  const int t = window.plan_first();
  const double years = window.time().hours_between(t, window.plan_end()) / hours_of_sizing_year;
  window.attribute_to(Label::Kind::size, size.index);
  const Variable amount = window.variable("size", t, {size.min, "min"}, {size.max, "max"});
  program.cost[amount.index] = years * size.unit_cost();
  written.variable = amount.index;
  written.first_row = program.rows();
  if (size.step > 0) {
    const Variable steps = window.variable("steps", t, std::round(size.min / size.step),
                                           std::round(size.max / size.step));
    window.equate("whole_steps", t, amount, size.step * steps);
    assembly.investments.push_back({.decision = steps.index, .is_free = size.unit_cost() == 0});
  }
  if (size.fixed_cost > 0) {
    const Variable built = window.variable("built", t, size.min > 0 ? 1 : 0, 1);
    program.cost[built.index] = years * size.fixed_cost;
    if (size.max < unlimited)
      window.constrain("built", t, -unlimited, amount - size.max * built, 0);
    if (size.min == 0) assembly.investments.push_back({built.index, amount.index});
  }
  written.end_variable = program.variables();
  written.end_row = program.rows();
  std::fill(assembly.periods.begin() + written.variable, assembly.periods.end(), -1);
}

void write_size_limit(WindowWriter& window, int index) {
  Assembly& assembly = window.assembly();
  const Sizes& sizes = assembly.system().sizes;
  const SizeLimit& limit = sizes.limits[index];
  Expression sum;
  for (const auto [size, weight] : limit.weights) {
    sum.add(weight, sizes.all[size].is_fixed() ? Expression(sizes.all[size].min)
                                               : Variable{assembly.sizes[size].variable});
  }
  window.attribute_to(Label::Kind::size_limit, index);
  const int t = window.plan_first();
  const Bound low{limit.min, "min"};
  const Bound high{limit.max, "max"};
  if (window.plan().elastic) {
    const Requirement sum_of_sizes{"sum of its sizes", unit::none};
    if (low.value > -unlimited) sum += window.slack(Breach::limit, sum_of_sizes, t, low, true);
    if (high.value < unlimited) sum -= window.slack(Breach::limit, sum_of_sizes, t, high, false);
  }
  assembly.size_limit_rows.push_back(assembly.program.rows());
  window.constrain("sizes", t, low, sum, high);
}

// A few whole decisions are branched on with convex solves, which suit a long horizon. Many go to
// the mixed-integer search, as do any beside on/off decisions. That needs a max for a fixed cost.
void assign_investments(Assembly& assembly) {
  constexpr std::size_t few = 8;
  constexpr std::size_t most = 16;
  Program& program = assembly.draft();
  std::vector<Investment>& investments = assembly.investments;
  const bool are_many = investments.size() > few;
  if (investments.empty() || (!are_many && program.integers.empty())) return;
  std::erase_if(investments, [&](const Investment& each) {
    const bool lacks_max = each.size >= 0 && program.upper[each.size] == unlimited;
    if (lacks_max || (each.is_free && !are_many)) return false;
    program.integers.push_back(each.decision);
    return true;
  });
  std::ranges::sort(program.integers);
  if (investments.size() <= most) return;
  const auto size = std::ranges::find(assembly.sizes, investments[0].size, &WrittenSize::variable);
  throw InputError(assembly.system().sizes.all[size - assembly.sizes.begin()].place,
                   fmt::format("{} sizes have a fixed_cost but no max, and at most {} may",
                               investments.size(), most),
                   "Give each a max.");
}

}  // namespace

void write_sizes_of(WindowWriter& window, std::span<const int> devices) {
  for (const int device : devices) {
    for (const SizeUse* use : window.assembly().system().devices[device].size_uses) {
      if (!use->size->is_fixed()) write_size(window, *use->size);
    }
  }
}

void write_shared_sizes(WindowWriter& window, bool by_cluster) {
  const System& system = window.assembly().system();
  if (!by_cluster || system.clusters.size() == 1) {
    return write_sizes_of(window, system.device_order);
  }
  if (system.sizes.all.empty()) return;
  std::vector<int> cluster_of_size(system.sizes.all.size(), -1);
  for (int cluster = 0, k = 0; k < std::ssize(system.device_order); ++k) {
    if (k == system.clusters[cluster].end_device) ++cluster;
    for (const SizeUse* use : system.devices[system.device_order[k]].size_uses) {
      const int before = std::exchange(cluster_of_size[use->size->index], cluster);
      if (before >= 0 && before != cluster && !use->size->is_fixed())
        write_size(window, *use->size);
    }
  }
}

void finish_sizes(WindowWriter& window) {
  Assembly& assembly = window.assembly();
  const Sizes& sizes = assembly.system().sizes;
  for (const SizeUse& use : sizes.uses) {
    if (!use.size->is_fixed() && !assembly.size_use_is_written[use.index]) refuse_as_number(use);
  }
  for (int index = 0; index < std::ssize(sizes.limits); ++index) write_size_limit(window, index);
  assign_investments(assembly);
}

}  // namespace netwatt
