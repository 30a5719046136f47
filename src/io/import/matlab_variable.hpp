#pragma once

#include <map>
#include <string>
#include <vector>

#include "netwatt/error.hpp"

namespace netwatt {

/// A value in a MATLAB file. A single number is a matrix of one row and one column.
struct MatlabVariable {
  std::size_t rows() const { return lines.size(); }
  bool is_scalar() const { return numbers.size() == 1; }
  double at(std::size_t row, std::size_t column) const { return numbers[row * columns + column]; }
  Place place_of(std::size_t row) const { return {place.file, lines[row]}; }

  Place place;
  std::size_t columns = 0;
  std::vector<double> numbers;  ///< Row by row.
  std::vector<int> lines;       ///< Of each row.
  /// The outcome of a comparison. As an index it picks the positions at which it is true.
  bool is_logical = false;
  /// A string or a cell array, which has no rows here.
  bool is_text = false;
  std::string string;  ///< As written, with its quotes.
};

using MatlabVariables = std::map<std::string, MatlabVariable, std::less<>>;

}  // namespace netwatt
