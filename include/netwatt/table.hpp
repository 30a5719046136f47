#pragma once

#include <string>
#include <vector>

#include "netwatt/time.hpp"

namespace netwatt {

/// Data given in code, used in a model as a file's table is: `table.column`.
struct Table {
  struct Column {
    std::string name;
    std::vector<double> values;  ///< NaN is a gap.
  };

  /// When each row starts. Leave it empty to align rows with periods by position.
  std::vector<Seconds> time;
  /// Whether `time` holds readings of the model's clock rather than moments.
  bool time_is_local = false;
  std::vector<Column> columns;
};

}  // namespace netwatt
