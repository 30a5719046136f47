#pragma once

#include "netwatt/value.hpp"

namespace netwatt::cli {

/// Prints what `live::check_service` found: the sources, the actions and the first set-points.
void print_source_report(const Value& found);

}  // namespace netwatt::cli
