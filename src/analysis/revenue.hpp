#pragma once

#include "netwatt/result.hpp"

namespace netwatt {

/// The statement as a trader reads it: what each market, product and other component earns in each
/// month, and in total per unit of `power` and year if that is finite and above 0. A meter's energy
/// bought and sold stands under the meter's name.
Value revenue_of(const Result& result, double power);

}  // namespace netwatt
