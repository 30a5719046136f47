#pragma once

#include <string>

#include "netwatt/value.hpp"

namespace netwatt::report {

/// Data of any shape, cut down to about `most_numbers`. A long series becomes {at, values}, which
/// keeps its peaks; of a long list, items are kept at even distances; of a long map, the first.
Value shrink(const Value& data, std::size_t most_numbers);

/// JSON that can stand within a script element, because it holds no "<". Long lists of numbers
/// become {float32: BASE64}, and very long texts are cut.
std::string embedded_json(const Value& data);

}  // namespace netwatt::report
