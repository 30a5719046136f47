#include "analysis/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/sizes.hpp"
#include "base/tidy.hpp"
#include "program/snap.hpp"

namespace netwatt {
namespace {

// What the solver's tolerance leaves of a zero is small both in itself and beside the
// first `compared` values.
void drop_dust(std::span<double> values, std::size_t compared) {
  const auto is_small = [](double value) { return value != 0 && std::abs(value) < 1e-7; };
  if (std::none_of(values.begin(), values.end(), is_small)) return;
  const double dust = 2e-8 * largest_magnitude_of(values.first(compared));
  for (double& value : values) {
    if (is_small(value) && std::abs(value) <= dust) value = 0;
  }
}

void read_series(const WrittenWindow& window, std::span<const double> x, Schedule& schedule) {
  const int length = window.length();
  const auto value_of = [&](int slot) -> double& {
    if (length == schedule.length()) return schedule.series[slot];
    return schedule.series[schedule.slot(slot / length, window.spec.first + slot % length)];
  };
  for (int slot = 0; slot < std::ssize(window.constants); ++slot) {
    value_of(slot) = window.constants[slot] + 0.0;  // Turns -0 into 0.
  }
  for (const SlotTerm& term : window.terms)
    value_of(term.slot) += term.coefficient * x[term.variable];
  for (const SlotTerm& term : window.terms) {
    const double part = std::abs(term.coefficient * x[term.variable]);
    double& value = value_of(term.slot);
    if (part > 0) value = tidy(zero_if_cancelled(value, part));
  }
}

// The scale of a window's duals: a hundred times the least slope of its costs, or their largest if
// that is less. Anything far below that is no price that these costs could make.
double dual_scale(const Program& program, const WrittenWindow& window, std::span<const double> x) {
  double least = unlimited;
  double largest = 0;
  for (const OwnerSpan& span : window.owners) {
    for (int j = span.first_variable; j < span.end_variable; ++j) {
      const double slope = std::abs(program.cost[j]) + 2 * program.quadratic[j] * std::abs(x[j]);
      if (program.cost[j] != 0) least = std::min(least, slope);
      largest = std::max(largest, slope);
    }
  }
  return largest > 0 ? std::min(100 * least, largest) : 1;
}

// The weight of the windows that share this one's balance.
double balance_weight(const Assembly& assembly, int owner) {
  double weight = assembly.windows[owner].spec.weight;
  for (const WrittenWindow& other : assembly.windows) {
    if (other.spec.mirror == owner) weight += other.spec.weight;
  }
  return weight;
}

// One more unit of demand lowers the balance row's bounds by one.
void read_prices(const Assembly& assembly, int index, const Solution& solution, double noise,
                 Schedule& schedule) {
  const System& system = assembly.system();
  const int mirror = assembly.windows[index].spec.mirror;
  const WrittenWindow& window = assembly.windows[mirror < 0 ? index : mirror];
  const double weight = balance_weight(assembly, mirror < 0 ? index : mirror);
  for (int net = 0; net < std::ssize(system.nets); ++net) {
    for (int t = window.spec.first; t < window.spec.end; ++t) {
      const double dual = solution.row_dual[window.balance_rows[window.slot(net, t)]];
      const double per_unit = weight * system.discount[t] * system.time.hours(t);
      schedule.price[schedule.slot(net, t)] =
          std::abs(dual) <= noise * system.discount[t] ? 0 : tidy(-dual / per_unit);
    }
  }
}

void read_limit_prices(const Assembly& assembly, const WrittenWindow& window,
                       const Solution& solution, double noise, Schedule& schedule) {
  const System& system = assembly.system();
  for (int limit = 0; limit < std::ssize(system.limits); ++limit) {
    const bool per_period = system.limits[limit].per != SpanKind::horizon;
    for (int t = window.spec.first; t < window.spec.end; ++t) {
      const int row = window.limit_rows[window.slot(limit, t)];
      if (row < 0) continue;
      const double dual = std::abs(solution.row_dual[row]);
      const double hours = system.limits[limit].is_reserve ? system.time.hours(t) : 1;
      const double per_unit = window.spec.weight * hours * (per_period ? system.discount[t] : 1);
      schedule.limit_price[schedule.slot(limit, t)] = dual <= noise ? 0 : tidy(dual / per_unit);
    }
  }
}

void book_costs(const System& system, const WrittenWindow& window, std::span<const double> x,
                CostBook& book) {
  using Form = CostTerm::Form;
  MonthFinder months(system.time);
  for (int device = 0; device < std::ssize(system.devices); ++device) {
    const OwnerSpan& span = window.owners[device];
    for (int i = span.first_cost; i < span.end_cost; ++i) {
      const CostTerm& term = window.costs[i];
      const double value = term.form == Form::constant ? 1 : x[term.variable];
      const bool is_sale = term.form == Form::trade && value < 0;
      book.add(device, months.of(term.period), is_sale ? component::sold : term.component,
               term.coefficient * value * (term.form == Form::square ? value : 1));
    }
  }
}

}  // namespace

void Schedule::reset(const System& system, int first_period, int end_period) {
  first = first_period;
  end = end_period;
  series.assign((system.terminals.size() + system.reports.size()) * length(), 0);
  price.assign(system.nets.size() * length(), 0);
  limit_price.assign(system.limits.size() * length(), 0);
  device_cost.assign(system.devices.size(), 0);
  outages.clear();
  book.clear();
}

void Schedule::read(const Assembly& assembly, int window, const Solution& solution) {
  const WrittenWindow& written = assembly.windows[window];
  read_series(written, solution.x, *this);
  const Program& program = assembly.program;
  const double noise = 1e-9 * dual_scale(program, written, solution.x);
  read_prices(assembly, window, solution, noise, *this);
  read_limit_prices(assembly, written, solution, noise, *this);
  read_binding_outages(assembly, window, solution, 1e3 * noise, outages);
  drop_dust(series, assembly.system().terminals.size() * length());
  drop_dust(price, price.size());
  for (std::size_t device = 0; device < device_cost.size(); ++device) {
    const OwnerSpan& span = written.owners[device];
    double sum = span.constant_cost;
    double size = std::abs(sum);
    for (int j = span.first_variable; j < span.end_variable; ++j) {
      const double part = (program.cost[j] + program.quadratic[j] * solution.x[j]) * solution.x[j];
      sum += part;
      size += std::abs(part);
    }
    device_cost[device] += zero_if_cancelled(sum, size) / written.spec.weight;
  }
  const System& system = assembly.system();
  book_costs(system, written, solution.x, book);
  read_sizes(assembly, window, solution, *this);
  for (const Accrual& accrual : written.accruals) {
    add_cost(system, accrual.device, accrual.period, accrual.component,
             system.discount[accrual.period] * accrual.money(solution.x));
  }
}

void Schedule::add_cost(const System& system, int device, int period, const char* component,
                        double money) {
  device_cost[device] += money;
  book.add(device, MonthFinder(system.time).of(period), component, money);
}

double Schedule::cost() const {
  double sum = 0;
  double size = 0;
  for (const double part : device_cost) {
    sum += part;
    size += std::abs(part);
  }
  return zero_if_cancelled(sum, size);
}

void read_states(const Assembly& assembly, int window, std::span<const double> x, States& states) {
  const WrittenWindow& written = assembly.windows[window];
  states.resize(written.owners.size());
  for (std::size_t owner = 0; owner < states.size(); ++owner) {
    const OwnerSpan& span = written.owners[owner];
    states[owner].resize(span.end_outgoing - span.first_outgoing);
    for (int i = span.first_outgoing; i < span.end_outgoing; ++i) {
      const OutgoingState& outgoing = written.outgoing[i];
      StateValue& state = states[owner][i - span.first_outgoing];
      state.name = outgoing.key.name;
      state.index = outgoing.key.index;
      state.value = outgoing.value.at(x);
      // After a part of a period, a count may be on its way from one whole number to the next.
      const bool is_between =
          assembly.system().uncut_time && std::abs(std::remainder(state.value, 1)) > 1e-6;
      if (outgoing.range.discrete && !is_between) state.value = std::round(state.value);
    }
  }
}

}  // namespace netwatt
