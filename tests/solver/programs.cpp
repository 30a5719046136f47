#include "solver/programs.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

namespace netwatt::test {
namespace {

/// Gives the same numbers with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }
  bool chance(double probability) { return between(0, 1) < probability; }
  int below(int count) { return static_cast<int>(engine_() % count); }

 private:
  std::mt19937_64 engine_;
};

class ProgramBuilder {
 public:
  ProgramBuilder(std::uint64_t seed, const Recipe& recipe)
      : seed_(seed), recipe_(recipe), dice_(seed), cost_unit_(unit()) {}

  KnownProgram build() {
    std::vector<std::vector<int>> links(recipe_.outside_rows);
    for (int j = 0; j < recipe_.border_variables; ++j) {
      const double size = unit();
      add_variable(size * dice_.between(-2, 2), size);
      links[dice_.below(recipe_.outside_rows)].push_back(j);
    }
    for (int block = 0; block < recipe_.blocks; ++block) {
      Dice pattern(seed_ * 2 + (block % 3 == 0 ? 1 : 0));
      const Extent begin = program_.extent();
      std::vector<std::vector<int>> border(recipe_.border_variables > 0 ? recipe_.block_rows : 0);
      for (std::vector<int>& used : border) {
        // Every block uses the first, and neighbours share the others.
        if (pattern.chance(0.4)) used.push_back(0);
        if (!pattern.chance(0.4)) continue;
        used.push_back(1 + (block / 2 + pattern.below(2)) % (recipe_.border_variables - 1));
      }
      add_part(pattern, recipe_.block_variables, recipe_.block_rows, border);
      program_.blocks.push_back({begin, program_.extent()});
      const int first_link = block % 5 == 4 ? dice_.below(recipe_.outside_rows / 2) : 0;
      for (int link = 0; link < recipe_.outside_rows / 2; ++link) {
        links[first_link + link].push_back(begin.variables +
                                           pattern.below(recipe_.block_variables));
      }
    }
    Dice pattern(seed_ + 77);
    add_part(pattern, recipe_.outside_variables, recipe_.outside_rows, links);

    KnownProgram known{program_, program_.objective(x_)};
    for (int j = 0; j < program_.variables(); ++j) {
      known.turnover += std::abs(program_.cost[j] * unit_[j]);
    }
    return known;
  }

 private:
  struct Limits {
    double lower;
    double upper;
    double dual;
  };

  double unit() { return std::pow(10, recipe_.decades * dice_.between(-0.5, 0.5)); }

  /// Bounds around `value`, and a dual that is zero unless one of them binds.
  Limits limits_around(double value, double size, double equal_share) {
    const auto room = [&] { return dice_.chance(0.25) ? unlimited : size * dice_.between(0.1, 3); };
    const double dual = dice_.chance(0.15) ? 0 : dice_.between(0.1, 2) * cost_unit_ / size;
    if (dice_.chance(equal_share)) return {value, value, dice_.chance(0.5) ? dual : -dual};
    if (dice_.chance(0.25)) return {value, value + room(), dual};
    if (dice_.chance(0.3)) return {value - room(), value, -dual};
    return {value - room(), value + room(), 0};
  }

  int add_variable(double value, double size) {
    const Limits limits = limits_around(value, size, 0.08);
    const int j = program_.add_variable(limits.lower, limits.upper, limits.dual);
    if (dice_.chance(recipe_.quadratic_share)) {
      program_.quadratic[j] = dice_.between(0.1, 2) * cost_unit_ / (size * size);
      program_.cost[j] -= 2 * program_.quadratic[j] * value;
    }
    x_.push_back(value);
    unit_.push_back(size);
    return j;
  }

  void add_row(std::vector<Term> terms, double size) {
    double activity = 0;
    for (const Term& term : terms) activity += term.coefficient * x_[term.variable];
    const Limits limits = limits_around(activity, size, 0.65);
    program_.add_row(limits.lower, terms, limits.upper);
    for (const Term& term : terms) program_.cost[term.variable] += term.coefficient * limits.dual;
  }

  void add_cone(int x, bool is_parabola) {
    const double v_unit = is_parabola ? 1 : unit();
    const double v_value = is_parabola ? 1 : v_unit * dice_.between(0.3, 2);
    const double u_unit = unit();
    const double weight = dice_.between(0.2, 2) * u_unit * v_unit / (unit_[x] * unit_[x]);
    const bool binds = dice_.chance(0.75);
    const double ratio = x_[x] / v_value;
    const int u = add_variable(weight * x_[x] * ratio + (binds ? 0 : u_unit), u_unit);
    const int v = is_parabola ? Cone::none : add_variable(v_value, v_unit);
    program_.cones.push_back({x, u, v, weight});
    // Room above u keeps the cone's interior in reach.
    if (program_.upper[u] == x_[u]) program_.cost[u] = -2 * program_.quadratic[u] * x_[u];
    program_.upper[u] += u_unit;
    const double dual = binds ? dice_.between(0.1, 2) * cost_unit_ / u_unit : 0;
    program_.cost[x] -= dual * 2 * weight * ratio;
    program_.cost[u] += dual;
    if (!is_parabola) program_.cost[v] += dual * weight * ratio * ratio;
  }

  void add_part(Dice& pattern, int variables, int rows,
                const std::vector<std::vector<int>>& links) {
    const int first = program_.variables();
    for (int j = 0; j < variables; ++j) {
      const double size = unit();
      add_variable(dice_.chance(0.2) ? 0 : size * dice_.between(-2, 2), size);
    }
    for (int c = 0; c < recipe_.cones; ++c) add_cone(first + pattern.below(variables), c % 3 != 2);
    for (int row = 0; row < rows; ++row) {
      std::vector<int> used = links.empty() ? std::vector<int>() : links[row];
      for (int k = pattern.below(recipe_.row_length + 1); k > 0; --k) {
        const int j = first + pattern.below(variables);
        if (std::find(used.begin(), used.end(), j) == used.end()) used.push_back(j);
      }
      const double size = unit();
      std::vector<Term> terms;
      for (const int j : used) {
        const double value = dice_.chance(0.5) ? 1 : dice_.chance(0.1) ? 0 : dice_.between(0.2, 2);
        terms.push_back({j, (dice_.chance(0.5) ? value : -value) * size / unit_[j]});
      }
      if (pattern.chance(0.1) && links.empty()) add_row(terms, size);
      add_row(terms, size);
    }
  }

  const std::uint64_t seed_;
  const Recipe recipe_;
  Dice dice_;
  const double cost_unit_;
  Program program_;
  std::vector<double> x_;
  std::vector<double> unit_;
};

void add_battery(Program& program, Dice& dice, bool lossy, std::vector<Expression>& balance) {
  const double capacity = dice.between(2, 6);
  const double rate = dice.between(0.5, 1.4);
  const Extent begin = program.extent();
  Expression energy = capacity / 4;
  for (Expression& net : balance) {
    const Variable charge{program.add_variable(lossy ? 0 : -rate, rate)};
    net += charge;
    energy.add(lossy ? 0.95 : 1, charge);
    if (lossy) {
      const Variable discharge{program.add_variable(0, rate)};
      net -= discharge;
      energy.add(-1 / 0.95, discharge);
      program.add_row(-unlimited, Expression(charge) += discharge, rate);
    }
    const Variable stored{program.add_variable(0, capacity)};
    program.add_row(0, energy -= stored, 0);
    energy = stored;
  }
  program.blocks.push_back({begin, program.extent()});
}

}  // namespace

KnownProgram random_program(std::uint64_t seed, const Recipe& recipe) {
  return ProgramBuilder(seed, recipe).build();
}

Program fleet_program(std::uint64_t seed, int homes, int periods, bool lossy) {
  Dice dice(seed);
  Program program;
  std::vector<Expression> balance(periods);
  for (int home = 0; home < homes; ++home) add_battery(program, dice, lossy, balance);
  for (int t = 0; t < periods; ++t) {
    const double swing = 1.5 * std::sin(2 * std::numbers::pi * t / 24) + dice.between(-0.3, 0.3);
    const Variable supply{program.add_variable(-unlimited, unlimited)};
    program.quadratic[supply.index] = 1;
    program.add_row(-homes * swing, balance[t] -= supply, -homes * swing);
  }
  return program;
}

Program sizing_program(std::uint64_t seed, int segments, int periods) {
  Dice dice(seed);
  Program program;
  const auto add_size = [&](double low, double high) {
    return Variable{
        program.add_variable(0, unlimited, dice.between(low, high) * segments * periods)};
  };
  const Variable panels = add_size(0.02, 0.08);
  const Variable capacity = add_size(0.002, 0.02);
  const Variable peak = add_size(0.01, 0.05);
  const int first_cut = program.variables();
  for (int cut = 0; cut < segments; ++cut) program.add_variable(0, unlimited);
  for (int segment = 0; segment < segments; ++segment) {
    const Extent begin = program.extent();
    Variable level{first_cut + segment};
    for (int t = 0; t < periods; ++t) {
      const double day = std::sin(2 * std::numbers::pi * (segment * periods + t) / 24);
      const Variable bought{program.add_variable(0, unlimited, dice.between(0.1, 0.4))};
      const Variable solar{program.add_variable(0, unlimited)};
      const Variable charge{program.add_variable(0, 3)};
      const Variable discharge{program.add_variable(0, 3)};
      const Variable next{t + 1 < periods ? program.add_variable(0, unlimited)
                                          : first_cut + (segment + 1) % segments};
      const auto add_row = [&](double low, std::vector<Term> terms, double high) {
        program.add_row(low, terms, high);
      };
      const double load = dice.between(0.2, 2);
      const double sun = std::max(0.0, day) * dice.between(0.3, 1);
      add_row(load, {{bought.index, 1}, {solar.index, 1}, {charge.index, -1}, {discharge.index, 1}},
              load);
      add_row(0,
              {{next.index, 1}, {level.index, -1}, {charge.index, -0.95}, {discharge.index, 1.05}},
              0);
      add_row(-unlimited, {{solar.index, 1}, {panels.index, -sun}}, 0);
      add_row(-unlimited, {{next.index, 1}, {capacity.index, -1}}, 0);
      add_row(-unlimited, {{bought.index, 1}, {peak.index, -1}}, 0);
      level = next;
    }
    program.blocks.push_back({begin, program.extent()});
  }
  return program;
}

Program mesh_program(std::uint64_t seed, int side) {
  Dice dice(seed);
  Program program;
  const int buses = side * side;
  std::vector<Expression> balance(buses);
  for (int bus = 0; bus < buses; ++bus) program.add_variable(-unlimited, unlimited);
  const auto add_line = [&](int from, int to) {
    const double limit = dice.between(10, 60);
    const int flow = program.add_variable(-limit, limit);
    const double reactance = std::pow(10, dice.between(-4, -1));
    program.add_row(0, std::vector<Term>{{flow, reactance}, {from, -1}, {to, 1}}, 0);
    balance[from] -= Variable{flow};
    balance[to] += Variable{flow};
  };
  for (int bus = 0; bus < buses; ++bus) {
    if (bus % side > 0) add_line(bus - 1, bus);
    if (bus >= side) add_line(bus - side, bus);
    const bool is_plant = dice.chance(0.2);
    const double cost = is_plant ? dice.between(10, 50) : 1000;
    balance[bus] += Variable{program.add_variable(0, is_plant ? 150 : 20, cost)};
  }
  for (const Expression& net : balance) {
    const double load = dice.between(0, 20);
    program.add_row(load, net, load);
  }
  return program;
}

}  // namespace netwatt::test
