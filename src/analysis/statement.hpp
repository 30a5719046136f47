#pragma once

#include <vector>

#include "analysis/schedule.hpp"
#include "netwatt/result.hpp"

namespace netwatt {

/// Each device's costs and energies by local month. A period counts in the month in which it
/// starts.
Statement statement_of(const System& system, const Schedule& schedule);

/// The mean of the scenarios' statements, by their probabilities.
Statement expected_statement(const std::vector<Scenario>& scenarios);

}  // namespace netwatt
