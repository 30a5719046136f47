#pragma once

#include <span>
#include <vector>

#include "formulation/assembly.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// What a line would carry in one period if another were lost.
struct OutageEffect {
  int period;
  int outage;  ///< Both are devices.
  int line;
  double flow;
  double limit;      ///< A magnitude, in the flow's direction.
  double price = 0;  ///< What one more unit of that limit saves in an hour.
};

OutageEffect effect_of(const Assembly& assembly, const OutageRow& row, std::span<const double> x);

/// Appends the outages that hold a window's plan back: those whose dual is above `noise`.
void read_binding_outages(const Assembly& assembly, int window, const Solution& solution,
                          double noise, std::vector<OutageEffect>& binding);

/// The outage that is worst for the line whose overload `slack` is; nothing if it is another slack.
std::optional<OutageEffect> worst_outage(const Assembly& assembly, const Slack& slack,
                                         std::span<const double> x);

}  // namespace netwatt
