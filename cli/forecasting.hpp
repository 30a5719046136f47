#pragma once

#include "command.hpp"
#include "netwatt/forecast.hpp"

namespace netwatt::cli {

/// --fitted, and the forecasts that it names.
Option fitted_option();
Forecasting forecasting_from(const Arguments& arguments);

}  // namespace netwatt::cli
