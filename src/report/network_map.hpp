#pragma once

#include <vector>

#include "report/survey.hpp"

namespace netwatt::report {

/// The number of each net's zone, of which there are at most `most`. Copies of a group's private
/// net are merged first; then neighbours, across the links of least `contrast`, given by device.
std::vector<int> zones_of_nets(const Survey& survey, const std::vector<double>& contrast, int most);

/// The diagram of the network, {at, start, nodes, links}: prices, powers and flows in the periods
/// `at`, which are as many as `most_numbers` allows.
Value network_data(const Survey& survey, std::size_t most_numbers);

}  // namespace netwatt::report
