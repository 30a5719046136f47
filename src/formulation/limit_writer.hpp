#pragma once

#include <vector>

#include "formulation/window_writer.hpp"

namespace netwatt {

/// Writes the model's `limits` into a window whose devices are written.
class LimitWriter {
 public:
  void write(WindowWriter& writer, int index);

 private:
  struct RowTerm {
    int period;  // Of the row; a limit per horizon has one row, in the window's last period.
    Term term;
  };

  void gather(const WindowWriter& writer, const Limit& limit);
  // Adds  total = before + the weighted energy gathered for `period`,  and returns the total.
  Variable add_total(WindowWriter& writer, int index, int period, const Expression& before);

  std::vector<RowTerm> gathered_;
  std::size_t next_ = 0;
  std::vector<double> constants_;  // By period, from the window's first.
  std::vector<Term> row_;
};

}  // namespace netwatt
