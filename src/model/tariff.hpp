#pragma once

#include <string>
#include <vector>

#include "netwatt/time.hpp"
#include "netwatt/value.hpp"

namespace netwatt {

/// The mean over each period of a clock tariff, `{daily: {"06:00": 0.2, ...}, weekend: {...}}`.
/// A day's last entry runs on past midnight, up to the next day's first.
std::vector<double> tariff_values(const Value& tariff, const Timeline& time,
                                  const std::string& subject);

}  // namespace netwatt
