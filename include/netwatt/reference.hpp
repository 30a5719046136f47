#pragma once

#include <string>

#include "netwatt/value.hpp"

namespace netwatt {

/// The JSON Schema (draft 7) of the model file. It knows keys, kinds of value and their ranges;
/// whatever depends on data or on other values is left to `check`.
Value model_schema();

/// Every built-in device with its parameters and states, in Markdown.
std::string device_reference();

}  // namespace netwatt
