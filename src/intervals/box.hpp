#pragma once

#include <vector>

#include "formulation/assembly.hpp"

namespace netwatt {

/// One uncertain number: an interval input in one period.
struct Coordinate {
  int column;
  int period;
  double low;
  double high;
};

/// A point of the box: for each coordinate, 0 at its low end and 1 at its high end.
using BoxPoint = std::vector<double>;

/// All the values that a model's interval inputs may take, each period on its own.
class Box {
 public:
  explicit Box(const System& system);
  Box(const Box&) = delete;
  Box& operator=(const Box&) = delete;

  int size() const { return static_cast<int>(coordinates_.size()); }
  const Coordinate& operator[](int index) const { return coordinates_[index]; }
  const System& system() const { return system_; }
  BoxPoint nominal() const;

  /// The inputs at a point. They hold until the next call.
  const Inputs& inputs_at(const BoxPoint& point);
  /// Writes the whole plan at a point.
  void write(const BoxPoint& point, Assembly& assembly);
  /// A list of {input, values} at a point.
  Value describe(const BoxPoint& point);

 private:
  const System& system_;
  std::vector<Coordinate> coordinates_;      // By column, then by period.
  std::vector<std::vector<double>> values_;  // By column; empty for those that are certain.
  Inputs inputs_;
};

}  // namespace netwatt
