#pragma once

#include <optional>
#include <span>
#include <vector>

#include "program/problem.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// What differs from an assembled problem for some solves: other bounds, another objective, more
/// rows. The problem shows the differences while the overlay lives, and is as it was afterwards.
/// Nothing is copied, so an overlay costs only as much as it changes.
///
/// Overlays nest. While an inner one lives, an outer one must add nothing, and change no number
/// that the inner one has changed.
class Overlay {
 public:
  explicit Overlay(Problem& problem);
  Overlay(const Overlay&) = delete;
  Overlay& operator=(const Overlay&) = delete;
  ~Overlay();

  Problem& problem() const { return problem_; }
  const Program& program() const { return program_; }

  void set_bounds(int variable, double low, double high);
  void set_upper(int variable, double high) { set(&Program::upper, variable, high); }
  void fix(int variable, double value) { set_bounds(variable, value, value); }
  void set_row_bounds(int row, double low, double high);
  void free_row(int row) { set_row_bounds(row, -unlimited, unlimited); }
  void set_cone_weight(int cone, double weight);

  /// Adds  linear × x + quadratic × x²  to the objective.
  void add_cost(int variable, double linear, double quadratic = 0);
  void add_constant_cost(double constant) { program_.constant += constant; }
  /// Replaces the whole objective.
  void set_objective(std::span<const Term> objective);

  /// These come after all others, and have no label in an assembly.
  int add_variable(double low, double high, double cost = 0) {
    return program_.add_variable(low, high, cost);
  }
  int add_row(double low, std::span<const Term> terms, double high) {
    return program_.add_row(low, terms, high);
  }
  int add_row(double low, const Expression& expression, double high) {
    return program_.add_row(low, expression, high);
  }
  /// Adds a row that was true of the problem all along. It outlasts the overlay, unless it uses a
  /// variable that does not.
  void add_lasting_row(OutageRow row);

  /// The problem's curves, to drop some or to move their `at`.
  std::vector<Curve>& curves();
  /// Makes each curve's row its tangent at the inputs' `at`.
  void write_tangents();

  /// Clears the reduced costs of the variables that this overlay fixes, which are no prices of the
  /// model's own limits.
  void hide_from(Solution& solution) const;

 private:
  using Field = std::vector<double> Program::*;
  struct Saved {
    Field field;
    int index;
    double value;
  };

  void set(Field field, int index, double value);

  Problem& problem_;
  Program& program_;
  Extent extent_;
  double constant_;
  std::vector<Saved> saved_;
  std::vector<std::pair<int, double>> cone_weights_;
  std::optional<std::vector<Curve>> curves_;
};

}  // namespace netwatt
