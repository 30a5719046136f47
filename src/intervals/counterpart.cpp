#include "intervals/counterpart.hpp"

#include <algorithm>
#include <map>

namespace netwatt {
namespace {

// How the two bounds of a variable or row move with the variables that stand for coordinates.
struct MovingBounds {
  Expression lower;
  Expression upper;

  bool move_together() const {
    const auto same = [](Term a, Term b) {
      return a.variable == b.variable && a.coefficient == b.coefficient;
    };
    return std::equal(lower.terms().begin(), lower.terms().end(), upper.terms().begin(),
                      upper.terms().end(), same);
  }
};

// Adds rows for the bounds of `bounded` that move, and returns the bounds that stay.
std::pair<double, double> replace_bounds(Overlay& overlay, double low, const Expression& bounded,
                                         double high, const MovingBounds& moving) {
  if (moving.move_together()) {
    overlay.add_row(low, bounded - moving.lower, high);
    return {-unlimited, unlimited};
  }
  if (!moving.lower.is_constant()) overlay.add_row(low, bounded - moving.lower, unlimited);
  if (!moving.upper.is_constant()) overlay.add_row(-unlimited, bounded - moving.upper, high);
  return {moving.lower.is_constant() ? low : -unlimited,
          moving.upper.is_constant() ? high : unlimited};
}

// The bound at its loosest, so that a variable with a moving bound still has a range.
double loosest(double bound, const Expression& moving, double direction) {
  for (const Term& term : moving.terms())
    bound += direction * std::max(0.0, direction * term.coefficient);
  return bound;
}

}  // namespace

// Each coordinate adds  max(0, its shifts of the costs · x).
std::vector<int> add_worst_costs(const std::vector<Influence>& influences,
                                 std::span<const int> chosen, Overlay& overlay) {
  std::vector<int> rows;
  for (const int i : chosen) {
    Expression extra = influences[i].constant;
    for (const Shift& shift : influences[i].shifts) extra.add({shift.index, shift.amount});
    const Variable worst{overlay.add_variable(0, unlimited, 1)};
    rows.push_back(overlay.add_row(0, worst - extra, unlimited));
  }
  return rows;
}

std::vector<int> add_best_bounds(const std::vector<Influence>& influences,
                                 std::span<const int> chosen, Overlay& overlay) {
  const Program& program = overlay.program();
  std::vector<int> shares;
  std::map<int, MovingBounds> of_variables;
  std::map<int, MovingBounds> of_rows;
  for (const int i : chosen) {
    shares.push_back(overlay.add_variable(0, 1, influences[i].constant));
    for (const auto [field, index, amount] : influences[i].shifts) {
      const bool is_row = field == Field::row_lower || field == Field::row_upper;
      MovingBounds& moving = (is_row ? of_rows : of_variables)[index];
      const bool is_lower = field == Field::lower || field == Field::row_lower;
      (is_lower ? moving.lower : moving.upper).add({shares.back(), amount});
    }
  }
  for (const auto& [j, moving] : of_variables) {
    replace_bounds(overlay, program.lower[j], Variable{j}, program.upper[j], moving);
    overlay.set_bounds(j, loosest(program.lower[j], moving.lower, -1),
                       loosest(program.upper[j], moving.upper, 1));
  }
  for (const auto& [row, moving] : of_rows) {
    Expression activity;
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      activity.add({program.column[k], program.coefficient[k]});
    }
    const auto [low, high] =
        replace_bounds(overlay, program.row_lower[row], activity, program.row_upper[row], moving);
    overlay.set_row_bounds(row, low, high);
  }
  return shares;
}

}  // namespace netwatt
