#pragma once

#include <vector>

#include "policy/stage/stage.hpp"

namespace netwatt {

/// For `row_level`, the lower bound.
double value_at(const Program& program, Slot slot);

bool have_same_pattern(const Program& one, const Program& other);

/// Where two programs of one pattern differ, in the order of `Slot::Kind`, without `row_level`.
std::vector<Slot> differing_slots(const Program& one, const Program& other);

inline bool operator<(Slot a, Slot b) {
  return a.kind != b.kind ? a.kind < b.kind : a.index < b.index;
}

}  // namespace netwatt
