#include "analysis/dual_face.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "algorithms/cone_tangents.hpp"
#include "base/disjoint_sets.hpp"
#include "program/snap.hpp"
#include "solver/simplex/scaled_simplex.hpp"
#include "solver/solve.hpp"

namespace netwatt {
namespace {

// The simplex method would take longer over a larger part of the face than the plan took.
constexpr int most_variables_of_piece = 2500;

}  // namespace

double steepest_cost(const Program& program, std::span<const double> x) {
  return largest_of(program.cost.size(), 0, [&](std::size_t j) {
    return std::abs(program.cost[j] + 2 * program.quadratic[j] * x[j]);
  });
}

template <class Visit>
void DualFace::for_each_entry(int row, const Visit& visit) const {
  const Program& rows = row < program_.rows() ? program_ : tangents_;
  if (&rows == &tangents_) row -= program_.rows();
  for (int k = rows.row_start[row]; k < rows.row_start[row + 1]; ++k) {
    if (rows.coefficient[k] != 0) visit(rows.column[k], rows.coefficient[k]);
  }
}

DualFace::DualFace(const Assembly& assembly, const Solution& solution)
    : program_(assembly.program),
      has_several_periods_(assembly.system().periods > 1),
      y_(solution.row_dual),
      z_(program_.variables()) {
  if (const double steepest = steepest_cost(program_, solution.x); steepest > 0) {
    cost_scale_ = steepest;
  }
  // The solution's own reduced costs leave out those of variables that a decision has fixed.
  y_.resize(program_.rows());
  for (int j = 0; j < program_.variables(); ++j) {
    z_[j] = program_.cost[j] + 2 * program_.quadratic[j] * solution.x[j];
  }
  for (int row = 0; row < program_.rows(); ++row) {
    for_each_entry(row, [&](int j, double coefficient) { z_[j] -= coefficient * y_[row]; });
  }
  add_cone_tangents(solution);
  // The row that holds a priority has a little slack, which some variable takes up.
  find_active_bounds(solution, assembly.priorities.empty() ? 5e-9 : 1e-6);
  hold_decisions(assembly, solution.x);
  may_be_open_ = find_open_rows();
}

// To first order, an active cone is its tangent. The multiplier is what its u leaves unexplained.
void DualFace::add_cone_tangents(const Solution& solution) {
  const std::vector<double>& x = solution.x;
  const double largest = program_.cones.empty() ? 0 : largest_magnitude_of(x);
  for (const Cone& cone : program_.cones) {
    const double v = cone.v == Cone::none ? 1 : x[cone.v];
    const double dual = z_[cone.u] - solution.reduced_cost[cone.u];
    const double slack = x[cone.u] * v - cone.weight * x[cone.x] * x[cone.x];
    const bool has_price = std::abs(dual) > 1e-6 * cost_scale_;
    if (v <= 0 || (!has_price && slack > 1e-5 * x[cone.u] * v + 1e-8 * largest)) continue;
    ConeTangents(cone).add(x[cone.x] / v, tangents_);
    y_.push_back(dual);
    for_each_entry(static_cast<int>(y_.size()) - 1,
                   [&](int j, double coefficient) { z_[j] -= coefficient * dual; });
  }
}

void DualFace::find_active_bounds(const Solution& solution, double tolerance) {
  const std::vector<double>& x = solution.x;
  const double largest = largest_magnitude_of(x);
  // A multiplier that is clearly not zero vouches for a bound that the solver has not quite
  // reached.
  const auto sides_of = [&](double low, double at, double high, double size, double dual) {
    const double clear = 1e-6 * cost_scale_;
    return Sides{.lower = low == high || at - low <= (dual > clear ? 1e-6 : tolerance) * size,
                 .upper = low == high || high - at <= (dual < -clear ? 1e-6 : tolerance) * size};
  };
  variable_sides_.resize(program_.variables());
  for (int j = 0; j < program_.variables(); ++j) {
    variable_sides_[j] = sides_of(program_.lower[j], x[j], program_.upper[j],
                                  variable_scale(program_, j, largest), z_[j]);
  }
  row_sides_.assign(y_.size(), {.lower = true, .upper = true});
  for (int row = 0; row < program_.rows(); ++row) {
    if (program_.row_lower[row] == program_.row_upper[row]) continue;
    double size = 0;
    double steepest = 0;
    for_each_entry(row, [&](int j, double coefficient) {
      size = std::max(size, std::abs(coefficient) * variable_scale(program_, j, largest));
      steepest = std::max(steepest, std::abs(coefficient));
    });
    row_sides_[row] = sides_of(program_.row_lower[row], program_.row_activity(row, x),
                               program_.row_upper[row], size, y_[row] * steepest);
  }
  for (int row = program_.rows(); row < std::ssize(y_); ++row) {
    row_sides_[row].upper = y_[row] < -1e-6 * cost_scale_;  // A loss that it would pay to raise.
  }
}

void DualFace::hold_decisions(const Assembly& assembly, std::span<const double> x) {
  const auto hold_down = [&](int j) {
    variable_sides_[j].upper = variable_sides_[j].upper_is_decided = true;
  };
  for (const int j : program_.integers) {
    hold_down(j);
    variable_sides_[j].lower = variable_sides_[j].lower_is_decided = true;
  }
  for (const Exclusion& pair : assembly.exclusions) {
    for (const auto& [j, other] : {std::pair(pair.one, pair.other), {pair.other, pair.one}}) {
      const bool would_rise = !variable_sides_[j].upper && z_[j] < -1e-6 * cost_scale_;
      if (variable_sides_[j].lower && (would_rise || !variable_sides_[other].lower)) hold_down(j);
    }
  }
  for (const IslandingStep& step : assembly.islanding_steps) {
    if (x[step.ended] == 0 && x[step.variable] >= 0) hold_down(step.variable);
  }
}

DualTerm DualFace::term_for_move(Multiplier multiplier, double lower_rate,
                                 double upper_rate) const {
  const Sides at = sides(multiplier);
  const double above = at.lower && !at.lower_is_decided ? lower_rate : 0;
  const double below = at.upper && !at.upper_is_decided ? upper_rate : 0;
  return {multiplier, at.lower ? above : below, at.upper ? below : above};
}

double DualFace::value(Multiplier multiplier) const {
  return (multiplier.of_row ? y_ : z_)[multiplier.index];
}

// A variable between its bounds gives an equation. If that has one open multiplier left, it settles
// it. The exclusive or of a column's open rows names the last of them without a transpose.
std::vector<char> DualFace::find_open_rows() const {
  struct OpenEntries {
    int count = 0;
    int rows = 0;
  };
  std::vector<OpenEntries> columns(program_.variables());
  std::vector<char> is_open(y_.size());
  for (int row = 0; row < std::ssize(y_); ++row) {
    if (!row_sides_[row].lower && !row_sides_[row].upper) continue;
    is_open[row] = 1;
    for_each_entry(row, [&](int j, double) {
      ++columns[j].count;
      columns[j].rows ^= row;
    });
  }
  std::vector<int> ready;
  const auto offer = [&](int j) {
    if (columns[j].count == 1 && !variable_sides_[j].lower && !variable_sides_[j].upper) {
      ready.push_back(j);
    }
  };
  for (int first = 0; first < program_.variables(); ++first) {
    for (offer(first); !ready.empty();) {
      const OpenEntries column = columns[ready.back()];
      ready.pop_back();
      if (column.count != 1) continue;
      is_open[column.rows] = 0;
      for_each_entry(column.rows, [&](int j, double) {
        --columns[j].count;
        columns[j].rows ^= column.rows;
        offer(j);
      });
    }
  }
  return is_open;
}

// Every bound admits the solution's own multipliers, whatever their noise.
void DualFace::write_face() {
  place_of_row_.assign(y_.size(), -1);
  column_start_.assign(program_.variables() + 2, 0);
  for (int row = 0; row < std::ssize(y_); ++row) {
    if (!may_be_open_[row]) continue;
    place_of_row_[row] =
        face_.add_variable(row_sides_[row].upper ? -unlimited : std::min(0.0, y_[row]),
                           row_sides_[row].lower ? unlimited : std::max(0.0, y_[row]));
    open_rows_.push_back(row);
    point_.push_back(y_[row]);
    for_each_entry(row, [&](int j, double) { ++column_start_[j + 2]; });
  }
  std::partial_sum(column_start_.begin(), column_start_.end(), column_start_.begin());
  columns_.resize(column_start_.back());
  for (const int row : open_rows_) {
    for_each_entry(row, [&](int j, double coefficient) {
      columns_[column_start_[j + 1]++] = {place_of_row_[row], coefficient};
    });
  }
  for (int j = 0; j < program_.variables(); ++j) {
    const Sides at = variable_sides_[j];
    const auto column = std::span(columns_).first(column_start_[j + 1]).subspan(column_start_[j]);
    if (column.empty() || (at.lower && at.upper)) continue;
    double sum = 0;
    for (const auto [place, coefficient] : column) sum += coefficient * point_[place];
    const double low = at.lower ? -unlimited : sum + (at.upper ? std::min(0.0, z_[j]) : 0);
    const double high = at.upper ? unlimited : sum + (at.lower ? std::max(0.0, z_[j]) : 0);
    face_.add_row(low, column, high);
    pins_.row_is_pinned.push_back(static_cast<char>(!at.lower && !at.upper));
  }
  pins_.variable_is_pinned.assign(open_rows_.size(), 0);
}

// The equations of a meshed grid resist elimination. A multiplier is unique if an arbitrary vector,
// projected on their null space, has no part in it.
bool DualFace::pin_by_null_space() {
  Program projection;
  std::vector<int> place(point_.size(), -1);
  std::vector<Term> terms;
  for (const ReducedFace::Piece& piece : pieces_) {
    for (const int row : piece.rows) {
      if (!pins_.row_is_pinned[row]) continue;
      reduced_->write_row(row, terms);
      for (Term& term : terms) {
        int& variable = place[term.variable];
        if (variable < 0) {
          const double arbitrary = 1 + std::fmod(std::sqrt(term.variable + std::numbers::pi), 1);
          variable = projection.add_variable(-unlimited, unlimited, arbitrary);
          projection.quadratic[variable] = 0.5;
        }
        term.variable = variable;
      }
      projection.add_row(0, terms, 0);
    }
  }
  if (2 * projection.rows() <= projection.variables()) return false;
  // The periods of a large grid are degenerate somewhere, and storage joins them into one piece.
  if (has_several_periods_ && projection.rows() > 4 * most_variables_of_piece) return false;
  Solution projected;
  Solver().solve(projection, {}, projected);
  if (!projected.usable()) return false;
  for (std::size_t i = 0; i < place.size(); ++i) {
    if (place[i] >= 0 && std::abs(projected.x[place[i]]) < 1e-8) pins_.variable_is_pinned[i] = 1;
  }
  return true;
}

void DualFace::reduce() {
  if (reduced_) return;
  write_face();
  const auto eliminate = [&] {
    reduced_.emplace().reduce(face_, pins_, point_, std::vector<char>(point_.size()));
    pieces_ = reduced_->pieces(1, [](int) { return ReducedFace::Need::always; });
  };
  eliminate();
  if (pin_by_null_space()) eliminate();
  piece_of_.resize(point_.size());
  for (int piece = 0; piece < std::ssize(pieces_); ++piece) {
    for (const int leader : pieces_[piece].variables) piece_of_[leader] = piece;
  }
}

bool DualFace::is_affordable(int leader) const {
  return std::ssize(pieces_[piece_of_[leader]].variables) <= most_variables_of_piece;
}

bool DualFace::is_open(int row) {
  if (!may_be_open_[row]) return false;
  reduce();
  const int leader = reduced_->link(place_of_row_[row]).leader;
  return leader != ReducedFace::pinned && is_affordable(leader);
}

Expression DualFace::in_leaders(Multiplier multiplier) const {
  Expression sum = value(multiplier);
  const auto add = [&](int place, double coefficient) {
    const auto [leader, factor] = reduced_->link(place);
    if (leader == ReducedFace::pinned) return;
    sum += coefficient * factor * (Variable{leader} - point_[leader]);
  };
  const int index = multiplier.index;
  if (!multiplier.of_row) {
    for (int k = column_start_[index]; k < column_start_[index + 1]; ++k) {
      add(columns_[k].variable, -columns_[k].coefficient);
    }
  } else if (place_of_row_[index] >= 0) {
    add(place_of_row_[index], 1);
  }
  return sum;
}

// The face seldom has an interior, so this is work for the simplex method.
bool DualFace::maximise_together(std::span<const int> chosen, std::span<const DualTerm> terms,
                                 std::span<const Expression> multipliers,
                                 std::vector<double>& best) {
  Program program;  // Minimises the negative.
  std::map<int, int> place;
  std::vector<Term> row;
  const auto add_piece = [&](const ReducedFace::Piece& piece) {
    for (const int j : piece.variables) {
      place[j] = program.add_variable(reduced_->lower(j), reduced_->upper(j));
    }
    for (const int index : piece.rows) {
      const auto [low, high] = reduced_->write_row(index, row);
      for (Term& term : row) term.variable = place[term.variable];
      if (!row.empty()) program.add_row(low, row, high);
    }
  };
  double steepest = 0;
  for (const int i : chosen) {
    const DualTerm& term = terms[i];
    steepest = std::max({steepest, std::abs(term.above), std::abs(term.below)});
    Expression beyond_kink = multipliers[i].constant() - term.kink;
    for (const auto [leader, coefficient] : multipliers[i].terms()) {
      if (!place.contains(leader)) add_piece(pieces_[piece_of_[leader]]);
      beyond_kink.add({place[leader], coefficient});
    }
    if (term.above == term.below) {
      for (const auto [j, factor] : beyond_kink.terms()) program.cost[j] -= term.above * factor;
    } else {
      const Variable above{program.add_variable(0, unlimited, -term.above)};
      const Variable below{program.add_variable(0, unlimited, term.below)};
      program.add_row(0, beyond_kink - above + below, 0);
    }
  }
  work_ += program.variables() + program.column.size();
  const double unit = std::ldexp(1.0, std::ilogb(cost_scale_) - 4);
  std::vector<double> units(program.variables(), unit);
  Solution solution;
  ScaledSimplex(std::move(program), std::move(units), std::ldexp(unit, std::ilogb(steepest)))
      .solve(solution);
  if (!solution.usable()) return false;
  for (const auto& [leader, j] : place) best[leader] = solution.x[j];
  return true;
}

std::optional<DualFace::Maximum> DualFace::maximise(std::span<const DualTerm> terms) {
  reduce();
  // Terms that reach no piece in common are maximised apart.
  std::vector<Expression> multipliers;
  std::vector<int> open;
  DisjointSets joined(static_cast<int>(pieces_.size()));
  const auto set_of = [&](int i) {
    return joined.find(piece_of_[multipliers[i].terms()[0].variable]);
  };
  for (int i = 0; i < std::ssize(terms); ++i) {
    if (multipliers.emplace_back(in_leaders(terms[i].multiplier)).is_constant()) continue;
    open.push_back(i);
    for (const Term& term : multipliers[i].terms()) {
      if (!is_affordable(term.variable)) return std::nullopt;
      joined.join(set_of(i), piece_of_[term.variable]);
    }
  }
  std::ranges::stable_sort(open, {}, set_of);
  std::vector<double> best = open.empty() ? std::vector<double>() : point_;
  for (auto first = open.begin(), end = first; first != open.end(); first = end) {
    end = std::find_if(first, open.end(), [&](int i) { return set_of(i) != set_of(*first); });
    if (!maximise_together({first, end}, terms, multipliers, best)) return std::nullopt;
  }

  Maximum maximum;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    maximum.value += terms[i].at(maximum.multipliers.emplace_back(multipliers[i].at(best)));
  }
  if (open.empty()) return maximum;
  for (int i = 0; i < std::ssize(open_rows_) && open_rows_[i] < program_.rows(); ++i) {
    const auto [leader, factor] = reduced_->link(i);
    if (leader == ReducedFace::pinned || best[leader] == point_[leader]) continue;
    maximum.row_duals.push_back(
        {open_rows_[i], point_[i] + factor * (best[leader] - point_[leader])});
  }
  return maximum;
}

}  // namespace netwatt
