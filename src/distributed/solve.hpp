#pragma once

#include "distributed/options.hpp"
#include "netwatt/model.hpp"
#include "netwatt/result.hpp"
#include "netwatt/run_options.hpp"

namespace netwatt {

class Communicator;

/// The ranks among which a distributed method shares out its agents; null if there is only one.
const Communicator* ranks_for_agents();

/// One plan over all of a model's periods. Under `mpirun`, the first rank has the whole result.
Result solve_distributed(const Model& model, DistributedMethod method, const RunOptions& run);

}  // namespace netwatt
