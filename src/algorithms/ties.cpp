#include "algorithms/ties.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algorithms/physical.hpp"
#include "algorithms/tie_pieces.hpp"
#include "algorithms/tie_program.hpp"
#include "program/snap.hpp"

namespace netwatt {
namespace {

// Using free energy is worth less than the activity that it would take to put it somewhere.
constexpr double curtailment_weight = 0.1;

TieWeight weight_of(const Assembly& assembly, const Preference& preference) {
  if (preference.waste == Waste::curtailment)
    return {.linear = -preference.weight * curtailment_weight};
  // Later is slightly better, so that fewer ties remain.
  const double timing = 1 - 0.05 * preference.period / assembly.system().time.size();
  return {.magnitude = preference.weight * timing};
}

// Blocks stay alike, and so in vector lanes, only if pinned variables stay in them.
void settle_blocks(const Assembly& assembly, const OptimalFace& face,
                   const InteriorPointSettings& settings, Solution& solution) {
  TieProgram ties;
  ties.reset(assembly.program);
  for (const Preference& preference : assembly.preferences) {
    const TieWeight weight = weight_of(assembly, preference);
    if (preference.waste == Waste::activity) {
      ties.weigh_magnitude(preference.variable, weight.magnitude);
    } else {
      ties.weigh(preference.variable, weight.linear);
    }
  }
  // A fleet's plan is often among the best already, which a warm start confirms in a few steps.
  ties.starts_warm = !assembly.windows_are_blocks;
  ties.settle(face, settings, solution);
}

}  // namespace

bool fleet_is_settled(const Assembly& assembly, const OptimalFace& face, const Solution& solution) {
  constexpr double tolerated_opposition = 0.02;
  const Program& program = assembly.program;
  if (solution.vector_blocks == 0 || assembly.windows_are_blocks) return false;
  std::vector<bool> is_activity(program.variables());
  for (const Preference& preference : assembly.preferences) {
    is_activity[preference.variable] = preference.waste == Waste::activity;
  }
  double gross = 0;
  double net = 0;
  for (int row = program.blocks.back().end.rows; row < program.rows(); ++row) {
    double sum = 0;
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      const int j = program.column[k];
      if (!is_activity[j] && !face.variable_is_pinned[j]) return false;
      if (!is_activity[j]) continue;
      sum += program.coefficient[k] * solution.x[j];
      gross += std::abs(program.coefficient[k] * solution.x[j]);
    }
    net += std::abs(sum);
  }
  return gross - net <= tolerated_opposition * gross && is_physical(assembly, solution.x);
}

void settle_ties(const Assembly& assembly, const InteriorPointSettings& settings,
                 Solution& solution) {
  if (assembly.preferences.empty()) return;
  const Program& program = assembly.program;
  const OptimalFace face(program, solution);
  const auto is_open = [&](const Preference& each) {
    return !face.variable_is_pinned[each.variable];
  };
  if (std::none_of(assembly.preferences.begin(), assembly.preferences.end(), is_open) ||
      fleet_is_settled(assembly, face, solution)) {
    return;
  }

  if (solution.vector_blocks > 0) return settle_blocks(assembly, face, settings, solution);

  std::vector<TieWeight> weights(program.variables());
  for (const Preference& preference : assembly.preferences) {
    weights[preference.variable] = weight_of(assembly, preference);
  }
  std::vector<double> x = settle_in_pieces(program, face, solution.x, std::move(weights), settings);
  if (costs_no_more(program, x, solution.x)) solution.x.swap(x);
}

}  // namespace netwatt
