#pragma once

#include "formulation/assembly.hpp"

namespace netwatt {

/// Refuses a program that holds a NaN, or a number so large that its square would overflow, naming
/// the device behind it. Parameters that each obey their rule can still combine into one.
void refuse_overflow(const Assembly& assembly);

}  // namespace netwatt
