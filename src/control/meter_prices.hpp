#pragma once

#include "model/system.hpp"

namespace netwatt {

/// By meter, {buy_price, sell_price}: what a plan on `inputs` took each to be, in the periods from
/// `first` up to `end`. A price that the meter does not have is left out.
Value describe_meter_prices(const System& system, const Inputs& inputs, int first, int end);

}  // namespace netwatt
