#pragma once

#include <optional>
#include <vector>

#include "netwatt/device.hpp"

namespace netwatt {

/// A store's fastest charge or discharge as a piecewise linear function f of its level E:
///
///     p(t) ≤ f(E(t − 1)),   p(t) ≤ f(E(t)).
///
/// f is flat beyond its ends, and at a step the higher value counts. It is cut into the fewest
/// concave pieces. One piece needs only a row for each of its lines. With several, each level gets
/// a `BuiltInWindow::choice` z of the piece that holds it, and a line a + b E of piece k becomes
///
///     p ≤ a + b E + Σ M(j) z(j),   M(j) = the most by which f exceeds the line on piece j.
///
/// The concave envelope of f is added, so that the relaxation is as tight as it can be.
class StorageCurve {
 public:
  StorageCurve(const char* name, const char* meaning) : name_(name), meaning_(meaning) {}

  void declare(Parameters& p);
  void prepare(const Setup& setup, const Series& energy_max);
  bool is_given() const { return !points_.empty(); }

  /// `most`, or the curve's highest power if that is less.
  Bound cap(Bound most) const;
  /// A power of at most `most`, as high as the curve lets it be for a period that starts at `level`
  /// and moves it by `rise` for each unit of power.
  double fastest(double level, double rise, double most) const;

  /// Writes one window. Call `limit` for each period in turn.
  class Writer {
   public:
    /// The store starts at `before`, and its level stays within `levels`.
    Writer(const StorageCurve& curve, Window& window, const Expression& before, StateRange levels);
    /// `after` is the level at the end of period t. `called` is the power if all the reserve in
    /// this direction is called, or a constant if there is none.
    void limit(int t, Variable power, const Expression& called, const Expression& after);

   private:
    using Piece = std::vector<Point>;

    void move_to(int t, const Expression& level);
    void keep_below(int t, const Expression& power) const;
    // 1 if the level lies on that piece, else 0.
    Expression lies_on(int piece) const;

    const StorageCurve& curve_;
    Window& window_;
    std::vector<Piece> pieces_;
    Piece envelope_;
    Expression level_;
    Variable choice_;  // Its options are the pieces after the first.
  };

 private:
  /// The highest value within `margin` of `level`.
  double at(double level, double margin = 0) const;
  std::vector<std::vector<Point>> concave_pieces(StateRange levels) const;

  const char* name_;
  const char* meaning_;
  Value written_;
  std::vector<Point> points_;
};

}  // namespace netwatt
