#include <fmt/format.h>

#include "algorithms/mixed_integer/master.hpp"
#include "algorithms/physical.hpp"
#include "algorithms/ties.hpp"
#include "api/sections.hpp"
#include "netwatt/solve.hpp"
#include "planning/central.hpp"
#include "program/mps.hpp"
#include "program/snap.hpp"

namespace netwatt {
namespace {

// "battery.charge.3", with "@2" for the third window of several.
std::vector<std::string> names_of(const Assembly& assembly, const std::vector<Label>& labels) {
  std::vector<std::string> names;
  names.reserve(labels.size());
  for (const Label& label : labels) {
    names.push_back(fmt::format("{}.{}.{}", assembly.owner_name(label), label.name, label.period));
    if (assembly.windows.size() > 1) names.back() += fmt::format("@{}", label.window);
  }
  return names;
}

bool pays_to_run_both_ways(const Assembly& assembly) {
  if (assembly.exclusions.empty()) return false;
  Solution relaxed;
  InteriorPoint().solve(assembly.program, {}, relaxed);
  if (!relaxed.usable()) return relaxed.outcome == Outcome::unbounded;
  settle_ties(assembly, {}, relaxed);
  snap_to_bounds(assembly.program, relaxed.x);
  return !find_breaches(assembly, relaxed.x).exclusions.empty();
}

void add_directions(Assembly& assembly) {
  const ImpliedBounds bounds(assembly);
  for (const Exclusion& pair : assembly.exclusions) {
    add_direction(assembly.program, pair, bounds);
    Label label = assembly.variable_labels[pair.one];
    label.name = "direction";
    assembly.variable_labels.push_back(label);
    for (const char* name : {"one_way", "other_way"}) {
      label.name = name;
      assembly.row_labels.push_back(label);
    }
  }
}

}  // namespace

std::string export_mps(const Model& model) {
  check_sections(model);
  System system = read_system(model);
  load_inputs(system);
  const WholePlan plan(system);
  PlanRequest request = plan.request();
  request.labels = true;
  Planner planner(system);
  planner.assemble(request);
  Assembly& assembly = planner.deciding_assembly();
  if (!assembly.curves.empty() || !assembly.run_steps.empty()) {
    throw InputError(system.document.place(),
                     fmt::format("{} takes a sequence of programs, so there is none to export",
                                 assembly.curves.empty() ? "an island" : "a nonlinear device"),
                     "Remove it for the export, with --set.");
  }

  // Priorities are solved for in turn, and stand in the program as the rows that hold them.
  Solution solution;
  planner.optimiser().hold_priorities(assembly, {}, solution);
  if (pays_to_run_both_ways(assembly)) add_directions(assembly);
  assembly.program.variable_names = names_of(assembly, assembly.variable_labels);
  assembly.program.row_names = names_of(assembly, assembly.row_labels);
  return to_mps(assembly.program);
}

}  // namespace netwatt
