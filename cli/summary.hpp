#pragma once

#include <string>

#include "netwatt/result.hpp"

namespace netwatt::cli {

/// A usable result in a screenful, however large the model.
std::string summary_of(const Result& result);

}  // namespace netwatt::cli
