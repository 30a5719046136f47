#pragma once

#include <string>

#include "netwatt/value.hpp"

namespace netwatt {

/// A sweep's table, which maps each column to its cells, as CSV.
std::string sweep_csv(const Value& table);

}  // namespace netwatt
