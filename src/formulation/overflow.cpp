#include "formulation/overflow.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netwatt {
namespace {

constexpr double largest_in_program = 1e150;

bool is_moderate(double number) { return std::abs(number) <= largest_in_program; }
bool are_moderate_bounds(double low, double high) {
  return low <= largest_in_program && high >= -largest_in_program;
}

[[noreturn]] void refuse_for_variable(const Assembly& assembly, int variable) {
  const char* problem = ": the parameters combine into a number too large to compute with";
  const char* remedy = "Look for a value that is huge, infinite or nearly 0.";
  const auto& devices = assembly.system().devices;
  for (const WrittenWindow& window : assembly.windows) {
    for (std::size_t i = 0; i < std::min(devices.size(), window.owners.size()); ++i) {
      const OwnerSpan& span = window.owners[i];
      if (variable < span.first_variable || variable >= span.end_variable) continue;
      // The value of a bound that is a size is NaN.
      for (const SizeUse* use : devices[i].size_uses) {
        if (!use->size->is_fixed()) refuse_as_number(*use);
      }
      throw InputError(devices[i].source.place(), "device " + quote(devices[i].name) + problem,
                       remedy);
    }
  }
  throw InputError({}, std::string("the model") + problem, remedy);
}

}  // namespace

void refuse_overflow(const Assembly& assembly) {
  const Program& program = assembly.program;
  for (int j = 0; j < program.variables(); ++j) {
    if (!is_moderate(program.cost[j]) || !is_moderate(program.quadratic[j]) ||
        !are_moderate_bounds(program.lower[j], program.upper[j])) {
      refuse_for_variable(assembly, j);
    }
  }
  for (int i = 0; i < program.rows(); ++i) {
    const int first = program.row_start[i];
    const int end = program.row_start[i + 1];
    for (int k = first; k < end; ++k) {
      if (!is_moderate(program.coefficient[k])) refuse_for_variable(assembly, program.column[k]);
    }
    if (!are_moderate_bounds(program.row_lower[i], program.row_upper[i])) {
      refuse_for_variable(assembly, first < end ? program.column[first] : -1);
    }
  }
  if (!is_moderate(program.constant)) refuse_for_variable(assembly, -1);
}

}  // namespace netwatt
