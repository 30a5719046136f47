// Sensitivity analysis that holds under degeneracy.
//
// Let v(θ) be the least cost of a convex program whose bounds move as l + θ dl and u + θ du. Its
// one-sided derivative is the largest slope that any optimal dual solution gives:
//
//   v'(0+) = max  Σ min(dl × m, du × m)   over all optimal multipliers m of rows and bounds.
//
// With the optimal point x known, those multipliers form a polyhedron, the dual optimal face:
//
//   ∇f(x) = Aᵀ y + z,   with y and z positive only at a lower bound, negative only at an upper one.
//
// A solver returns one point of it. If the plan is degenerate the face has more, and may be
// unbounded, so that one point says little. Sources: Williams, "Marginal values in linear
// programming"; Jansen, de Jong, Roos and Terlaky, "Sensitivity analysis in linear programming:
// just be careful!".
//
// Most multipliers are unique. Elimination finds those, and leaves small linear programs in the
// rest.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "algorithms/reduced_face.hpp"
#include "formulation/assembly.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// Names the multiplier of a row, or that of a variable's bounds.
struct Multiplier {
  bool of_row;
  int index;
};

/// A concave function of a multiplier m:  min(above × (m − kink), below × (m − kink)),  with
/// `above` ≤ `below`. For bounds that move, these are the rates of the lower and the upper one.
struct DualTerm {
  double at(double m) const { return (m > kink ? above : below) * (m - kink); }

  Multiplier multiplier;
  double above;
  double below;
  double kink = 0;
};

/// The optimal dual solutions of a plan whose on/off decisions stay as they are.
class DualFace {
 public:
  /// The assembly must outlive it.
  DualFace(const Assembly& assembly, const Solution& solution);
  DualFace(const DualFace&) = delete;
  DualFace& operator=(const DualFace&) = delete;

  /// False if the multiplier is known to be unique, or its part of the face is too large to search.
  bool is_open(int row);
  /// Whether the solution touches a bound.
  bool is_active(Multiplier multiplier) const {
    return sides(multiplier).lower || sides(multiplier).upper;
  }
  /// The term for bounds that move at these rates. A bound that the solution does not touch, or
  /// that a decision has replaced, does not count.
  DualTerm term_for_move(Multiplier multiplier, double lower_rate, double upper_rate) const;
  /// Whether such a term moves a bound outwards.
  bool loosens(const DualTerm& term) const {
    const Sides at = sides(term.multiplier);
    return (at.lower && term.above < 0) || (at.upper && term.below > 0);
  }
  /// Its value in the solution.
  double value(Multiplier multiplier) const;
  /// The largest magnitude of a marginal cost, or 1 if nothing costs anything.
  double cost_scale() const { return cost_scale_; }

  struct Maximum {
    double value = 0;
    std::vector<double> multipliers;  ///< Where it is reached, by term.
    std::vector<Term> row_duals;      ///< Likewise, for all rows that may have moved with those.
  };
  /// The largest sum of the terms. Nothing if there is none, or if it cannot be found.
  std::optional<Maximum> maximise(std::span<const DualTerm> terms);
  /// The entries of all the linear programs that `maximise` has solved.
  std::size_t work() const { return work_; }

 private:
  // The bounds on which a row or variable lies. The multiplier is positive only with `lower`.
  struct Sides {
    bool lower : 1 = false;
    bool upper : 1 = false;
    bool lower_is_decided : 1 = false;
    bool upper_is_decided : 1 = false;
  };

  void find_active_bounds(const Solution& solution, double tolerance);
  void add_cone_tangents(const Solution& solution);
  void hold_decisions(const Assembly& assembly, std::span<const double> x);
  void reduce();
  std::vector<char> find_open_rows() const;
  void write_face();
  bool pin_by_null_space();
  bool is_affordable(int leader) const;
  template <class Visit>
  void for_each_entry(int row, const Visit& visit) const;
  Sides sides(Multiplier multiplier) const {
    return (multiplier.of_row ? row_sides_ : variable_sides_)[multiplier.index];
  }
  bool maximise_together(std::span<const int> chosen, std::span<const DualTerm> terms,
                         std::span<const Expression> multipliers, std::vector<double>& best);
  Expression in_leaders(Multiplier multiplier) const;

  const Program& program_;
  bool has_several_periods_;
  Program tangents_;  // Of the active cones; they count as further rows.
  double cost_scale_ = 1;
  std::vector<double> y_;
  std::vector<double> z_;
  std::vector<Sides> row_sides_;
  std::vector<Sides> variable_sides_;
  std::vector<char> may_be_open_;  // By row.

  // The face has a variable for each open row, and a row for each variable in those.
  Program face_;
  std::vector<double> point_;
  std::vector<int> open_rows_;
  std::vector<int> place_of_row_;  // In `open_rows_`, or -1.
  std::vector<int> column_start_;  // By variable of the program, into `columns_`.
  std::vector<Term> columns_;
  OptimalFace pins_;
  std::optional<ReducedFace> reduced_;
  std::vector<ReducedFace::Piece> pieces_;
  std::vector<int> piece_of_;  // By leader.
  std::size_t work_ = 0;
};

/// The largest magnitude of a variable's marginal cost at `x`.
double steepest_cost(const Program& program, std::span<const double> x);

}  // namespace netwatt
