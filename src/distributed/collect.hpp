#pragma once

#include "netwatt/result.hpp"
#include "parallel/communicator.hpp"

namespace netwatt {

/// Adds the names that only other ranks have to the first rank's, in the model's order.
void collect_on_first(const Communicator& ranks, Named<double>& values);

/// Completes the first rank's result with the devices, nets and warnings of the others.
void collect_on_first(const Communicator& ranks, Result& result);

}  // namespace netwatt
