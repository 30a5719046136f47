// The model's limits and reserves. In each period, a limit weighs the powers p into its terminals:
//
//     net:    Σ (consumed − produced) p
//     gross:  Σ consumed max(0, p) + produced max(0, −p)
//          =  Σ consumed p + (consumed + produced) max(0, −p)
//
// The power given, max(0, −p), needs no variable if the device runs one way only. Otherwise it is
// convex, and its epigraph is exact wherever a larger value can only hurt, as under a `max` with
// positive weights. In the remaining cases p is split into two parts that exclude each other.

#pragma once

#include <vector>

#include "formulation/window_writer.hpp"

namespace netwatt {

/// Writes the model's `limits` into a window whose devices are written.
class LimitWriter {
 public:
  void write(WindowWriter& writer, int index);

 private:
  void weigh(WindowWriter& writer, const Limit& limit);
  void read_series(const WindowWriter& writer, int series);
  void write_each_period(WindowWriter& writer, int index);
  void write_each_span(WindowWriter& writer, int index);
  void write_product(WindowWriter& writer, const Limit& limit);

  // By period, from the window's first.
  std::vector<Expression> series_;
  std::vector<Expression> weighted_;
};

}  // namespace netwatt
