// What a result says of security: the outages that bind, and the parts of each price.
//
// A net's locational marginal price is split as  price = energy + congestion.  The energy part is
// the same throughout a grid. It is the price at a reference: one net, or as most markets have it
// the mean over the grid's loads, weighted by what they take. Litvinov, "Design and operation of
// the locational marginal prices-based electricity markets".

#pragma once

#include "analysis/schedule.hpp"
#include "netwatt/result.hpp"

namespace netwatt {

/// The start of `details.security`: what is checked.
Value describe_security(const System& system);

/// Adds `security`, `price_energy` and `price_congestion` to the details, if the model has
/// security.
void add_security_results(const System& system, const Schedule& schedule, Result& result);

/// Adds those of `result.scenarios`: all their outages, and the expected parts of the prices.
void add_expected_security(Result& result);

}  // namespace netwatt
