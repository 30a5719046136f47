#include "policy/stage/slots.hpp"

namespace netwatt {
namespace {

std::span<const double> numbers_of(const Program& program, Slot::Kind kind) {
  switch (kind) {
    case Slot::Kind::lower:
      return program.lower;
    case Slot::Kind::upper:
      return program.upper;
    case Slot::Kind::row_lower:
    case Slot::Kind::row_level:
      return program.row_lower;
    case Slot::Kind::row_upper:
      return program.row_upper;
    case Slot::Kind::cost:
      return program.cost;
    case Slot::Kind::coefficient:
      return program.coefficient;
    case Slot::Kind::constant:
      break;
  }
  return {&program.constant, 1};
}

}  // namespace

double value_at(const Program& program, Slot slot) {
  return numbers_of(program, slot.kind)[slot.index];
}

bool have_same_pattern(const Program& one, const Program& other) {
  return one.variables() == other.variables() && one.row_start == other.row_start &&
         one.column == other.column && one.integers == other.integers;
}

std::vector<Slot> differing_slots(const Program& one, const Program& other) {
  using Kind = Slot::Kind;
  std::vector<Slot> slots;
  for (const Kind kind : {Kind::lower, Kind::upper, Kind::row_lower, Kind::row_upper,
                          Kind::constant, Kind::cost, Kind::coefficient}) {
    const auto a = numbers_of(one, kind);
    const auto b = numbers_of(other, kind);
    for (int index = 0; index < std::ssize(a); ++index) {
      if (a[index] != b[index]) slots.push_back({kind, index});
    }
  }
  return slots;
}

}  // namespace netwatt
