#include "intervals/trend.hpp"

#include <algorithm>

namespace netwatt {
namespace {

struct Span {
  double low = 0;
  double high = 0;

  void add(double factor, Span other) {
    if (factor == 0) return;
    low += factor * (factor > 0 ? other.low : other.high);
    high += factor * (factor > 0 ? other.high : other.low);
  }
};

// What the variables and the duals can be at any optimum anywhere in the box.
class Enclosure {
 public:
  Enclosure(const Program& lowest, const std::vector<Influence>& influences) : program_(lowest) {
    for (int j = 0; j < lowest.variables(); ++j) {
      value_.push_back({lowest.lower[j], lowest.upper[j]});
      cost_.push_back({lowest.cost[j], lowest.cost[j]});
      is_linear_.push_back(lowest.quadratic[j] == 0);
    }
    for (const Influence& influence : influences) {
      for (const auto [field, index, amount] : influence.shifts) {
        if (field == Field::lower) value_[index].low += std::min(0.0, amount);
        if (field == Field::upper) value_[index].high += std::max(0.0, amount);
        if (field == Field::cost) cost_[index].add(amount, {0, 1});
        if (field == Field::quadratic) is_linear_[index] = false;
      }
    }
    enclose_duals();
  }

  Span slope(const Influence& influence) const {
    Span sum{influence.constant, influence.constant};
    for (const auto [field, index, amount] : influence.shifts) {
      if (field == Field::cost) sum.add(amount, value_[index]);
      if (field == Field::quadratic || field == Field::lower) sum.add(amount, {0, unlimited});
      if (field == Field::upper) sum.add(amount, {-unlimited, 0});
      if (field != Field::row_lower && field != Field::row_upper) continue;
      // A dual belongs to the lower bound where it is positive, and to the upper where negative.
      const auto side = [&, is_lower = field == Field::row_lower](double dual) {
        return is_lower ? std::max(0.0, dual) : std::min(0.0, dual);
      };
      sum.add(amount, {side(dual_[index].low), side(dual_[index].high)});
    }
    return sum;
  }

 private:
  // A variable that is in one row only and has no upper bound caps that row's dual:
  // coefficient × dual ≤ cost. That is how a dissipator keeps a price from being negative.
  void enclose_duals() {
    std::vector<int> uses(program_.variables());
    for (const int j : program_.column) ++uses[j];
    for (const Cone& cone : program_.cones) uses[cone.x] = uses[cone.u] = 0;
    dual_.assign(program_.rows(), {-unlimited, unlimited});
    for (int row = 0; row < program_.rows(); ++row) {
      for (int k = program_.row_start[row]; k < program_.row_start[row + 1]; ++k) {
        const int j = program_.column[k];
        const double a = program_.coefficient[k];
        if (uses[j] != 1 || !is_linear_[j] || a == 0) continue;
        if (program_.upper[j] == unlimited) cap_dual(row, a, cost_[j].high);
        if (program_.lower[j] == -unlimited) cap_dual(row, -a, -cost_[j].low);
      }
    }
  }

  void cap_dual(int row, double coefficient, double most) {
    if (coefficient > 0) {
      dual_[row].high = std::min(dual_[row].high, most / coefficient);
    } else {
      dual_[row].low = std::max(dual_[row].low, most / coefficient);
    }
  }

  const Program& program_;
  std::vector<Span> value_;
  std::vector<Span> cost_;
  std::vector<bool> is_linear_;
  std::vector<Span> dual_;
};

}  // namespace

std::vector<Trend> find_trends(const Program& lowest, const std::vector<Influence>& influences) {
  const Enclosure enclosure(lowest, influences);
  std::vector<Trend> trends;
  for (const Influence& influence : influences) {
    const Span slope = influence.kind == Influence::Kind::other ? Span{-unlimited, unlimited}
                                                                : enclosure.slope(influence);
    trends.push_back(slope.low >= 0    ? Trend::rises
                     : slope.high <= 0 ? Trend::falls
                                       : Trend::unknown);
  }
  return trends;
}

double slope_along(const Influence& influence, const Program& program, const Solution& solution) {
  const auto factor = [&](Field field, int index) {
    switch (field) {
      case Field::lower:
        return std::max(0.0, solution.reduced_cost[index]);
      case Field::upper:
        return std::min(0.0, solution.reduced_cost[index]);
      case Field::row_lower:
        return std::max(0.0, solution.row_dual[index]);
      case Field::row_upper:
        return std::min(0.0, solution.row_dual[index]);
      case Field::cost:
        return solution.x[index];
      case Field::quadratic:
        return solution.x[index] * solution.x[index];
      case Field::coefficient:
        break;
    }
    const auto& starts = program.row_start;
    const auto row = std::upper_bound(starts.begin(), starts.end(), index) - starts.begin() - 1;
    return -solution.row_dual[row] * solution.x[program.column[index]];
  };
  double slope = influence.constant;
  for (const auto [field, index, amount] : influence.shifts) slope += amount * factor(field, index);
  return slope;
}

}  // namespace netwatt
