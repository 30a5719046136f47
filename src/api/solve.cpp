#include "netwatt/solve.hpp"

#include "base/text.hpp"
#include "network/central.hpp"

namespace netwatt {

Result solve(const Model& model, const SolveOptions& options) {
  const std::vector<std::string> methods = {"central"};
  if (options.method != "central") {
    throw InputError({}, "there is no method " + quote(options.method),
                     suggest(options.method, methods));
  }
  const OptimiserSettings settings = optimiser_settings(options.run);
  System system = read_system(model);
  load_inputs(system);
  return solve_centrally(system, WholePlan(system).request(), settings);
}

}  // namespace netwatt
