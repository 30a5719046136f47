#pragma once

#include <string_view>

#include "io/import/matlab_variable.hpp"

namespace netwatt {

/// Runs the file of a MATPOWER case, and returns its fields by their own names: `mpc.bus` is "bus".
/// The file may assign data and arithmetic, name MATPOWER's columns and branch with `if`. Any other
/// statement is an error, since it might change the data.
MatlabVariables parse_matlab_data(std::string_view text, const Place& file);

}  // namespace netwatt
