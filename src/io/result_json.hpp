#pragma once

#include <string>

#include "netwatt/result.hpp"

namespace netwatt {

/// As `to_json`, without the series over time.
std::string to_summary_json(const Result& result);

}  // namespace netwatt
