#pragma once

#include <optional>
#include <string>
#include <vector>

#include "service/sources/track.hpp"

namespace netwatt::service {

/// What a source gave, in its own unit: a number for this moment, or rows with their times.
struct Reading {
  /// How an amount of energy becomes a power.
  enum class Counting {
    untold,  ///< A number is a meter's reading. A row holds the energy of its time.
    level,   ///< It is said to be no meter, so it cannot.
    meter,   ///< It only rises, unless it starts again from 0.
    balance  ///< It rises and falls, and starts again when `cycle` changes.
  };

  std::optional<double> number;
  std::vector<Row> rows;
  std::string unit;
  Counting counting = Counting::untold;
  std::string cycle;
};

}  // namespace netwatt::service
