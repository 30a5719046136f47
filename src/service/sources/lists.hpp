// The lists of prices and forecasts that Home Assistant's integrations give. Rows take their
// lengths from their times, never from the length of the list.

#pragma once

#include <string>
#include <vector>

#include "netwatt/value.hpp"
#include "service/sources/track.hpp"

namespace netwatt::service {

/// Whether it is a list of records that each have a time, or a map whose keys are times.
bool is_timed_list(const Value& list, const Zone& zone);

/// The rows of such a list, in order. `column` is the records' key for the value; if it is empty,
/// the usual keys are tried. A record without a value is a gap.
std::vector<Row> rows_of_list(const Value& list, const std::string& column, const Zone& zone);

/// Rows from a map of the power at single moments, joined by straight lines. If the first and last
/// are 0, as at sunrise and sunset, so is the rest of their days.
std::vector<Row> rows_between_moments(const Value& map, const Zone& zone);

}  // namespace netwatt::service
