#pragma once

#include <span>
#include <string>
#include <vector>

#include "formulation/assembly.hpp"

namespace netwatt {

/// Whether `x` keeps every exclusion, and loses no more than each quadratic loss allows.
bool is_physical(const Assembly& assembly, std::span<const double> x);

/// Positions in the assembly's lists.
struct Breaches {
  bool empty() const { return exclusions.empty() && losses.empty(); }

  std::vector<int> exclusions;
  std::vector<int> losses;
};

Breaches find_breaches(const Assembly& assembly, std::span<const double> x);

/// A warning for each of the first few devices that waste energy in a way they cannot.
std::vector<std::string> describe_unphysical(const Assembly& assembly, std::span<const double> x);

}  // namespace netwatt
