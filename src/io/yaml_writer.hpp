#pragma once

#include <string>

#include "netwatt/value.hpp"

namespace netwatt {

/// A model's document as people write it: a line for each section, and for each device.
std::string to_yaml(const Value& document);

}  // namespace netwatt
