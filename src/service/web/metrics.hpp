#pragma once

#include <string>

#include "service/status.hpp"

namespace netwatt::service {

/// The status in Prometheus's text format.
std::string to_metrics(const Status& status);

}  // namespace netwatt::service
