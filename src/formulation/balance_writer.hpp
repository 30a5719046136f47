#pragma once

#include <span>
#include <vector>

#include "formulation/window_writer.hpp"

namespace netwatt {

/// Writes the rows that make the powers at a net sum to zero.
class BalanceWriter {
 public:
  /// One row for each of `nets` and each period. `devices` are written, and include all that
  /// join these nets.
  void write(WindowWriter& writer, std::span<const int> nets, std::span<const int> devices);

 private:
  // Calls visit(row offset, term) for each variable in a terminal at one of the nets.
  template <class Visit>
  void for_each_term(const WindowWriter& writer, std::span<const int> devices,
                     const Visit& visit) const;
  void add_constants(WindowWriter& writer, std::span<const int> devices, int first_row) const;

  std::vector<int> position_;  // Of each net among those being written; otherwise -1.
  std::vector<int> next_entry_;
};

}  // namespace netwatt
