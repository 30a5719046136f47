#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <vector>

#include "formulation/assembly.hpp"
#include "netwatt/result.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// The measure of violation, over an elastic assembly's slacks of these kinds. Of equal
/// violations it prefers the latest, and for a net the one where the fixed demand is.
std::vector<Term> violation(const Assembly& assembly, std::initializer_list<Breach> breaches);

/// The slacks of these kinds that `solution` uses, in the user's terms and in order of time.
/// If its duals are those of the least violation, the messages name the limits that bind.
/// `window_names` is empty, or tells each window's scenario.
std::vector<Conflict> describe_conflicts(const Assembly& assembly, const Solution& solution,
                                         std::initializer_list<Breach> breaches,
                                         std::span<const std::string> window_names = {});

/// A warning for each of the first few devices that waste energy in a way they cannot.
std::vector<std::string> describe_unphysical(const Assembly& assembly, std::span<const double> x);

}  // namespace netwatt
