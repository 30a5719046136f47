#pragma once

#include <string>

#include "netwatt/model.hpp"

namespace netwatt {

/// Whether a file's content is an instance of PGLib-UC, the IEEE PES benchmarks for unit
/// commitment.
bool is_pglib_uc(const Value& document);

/// The model with the same plans and costs as that instance.
Model import_pglib_uc(const Value& document, const std::string& name);

}  // namespace netwatt
