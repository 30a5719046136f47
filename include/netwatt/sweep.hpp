#pragma once

#include <string>
#include <vector>

#include "netwatt/export.hpp"
#include "netwatt/model.hpp"
#include "netwatt/result.hpp"
#include "netwatt/run_options.hpp"

namespace netwatt {

/// Paths of a model, as `Model::set` takes them, that all take each of the values in turn.
struct SweepAxis {
  std::vector<std::string> paths;
  std::vector<Value> values;
};

struct SweepOptions {
  bool simulate = false;  ///< Runs `simulate` at each point, rather than `solve`.
  std::string method = "central";
  RunOptions run;  ///< The time limit is that of the whole sweep.
};

/// Runs the model at every combination of the axes' values, on all threads and ranks.
///
/// The result has no schedule. `details["sweep"]["table"]` maps each column to a list with an item
/// for each point: the values, the status, the cost with its components, and the metrics. A point
/// that fails has its message there. The result is usable if any point is, and its cost is the
/// least of theirs. If every point has bad input, the first such error is thrown.
NETWATT_API Result sweep(const Model& model, const std::vector<SweepAxis>& axes,
                         const SweepOptions& options = {});

}  // namespace netwatt
