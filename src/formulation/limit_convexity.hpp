#pragma once

#include <string_view>

#include "formulation/assembly.hpp"

namespace netwatt {

/// Throws if a gross limit in `assembly` gains from running a device both ways at once. The
/// relaxation of such a limit says nothing, so a method that relies on convexity cannot meet it.
void refuse_nonconvex_limits(const Assembly& assembly, std::string_view method);

}  // namespace netwatt
