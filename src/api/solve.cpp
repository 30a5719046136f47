#include "netwatt/solve.hpp"

#include "base/text.hpp"
#include "intervals/intervals.hpp"
#include "network/central.hpp"

namespace netwatt {

Result solve(const Model& model, const SolveOptions& options) {
  const std::vector<std::string> methods = {"central"};
  if (options.method != "central") {
    throw InputError({}, "there is no method " + quote(options.method),
                     suggest(options.method, methods));
  }
  if (options.method != "central" && options.uncertainty != Uncertainty::nominal) {
    throw InputError({}, "the method " + quote(options.method) + " cannot search intervals",
                     "Use the method central.");
  }
  const OptimiserSettings settings = optimiser_settings(options.run);
  System system = read_system(model);
  load_inputs(system);
  if (options.uncertainty != Uncertainty::nominal) {
    return solve_over_intervals(system, options.uncertainty, settings);
  }
  return solve_centrally(system, WholePlan(system).request(), settings);
}

}  // namespace netwatt
