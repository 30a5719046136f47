#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "tables/formats/table_writer.hpp"

namespace netwatt {

/// A series as a format lists it: values for stretches of time, in any order.
struct ListedSeries {
  struct Piece {
    Seconds start;
    Seconds end;
    double value;  ///< NaN for a gap.
    int line;
  };

  Heading heading;
  /// Whether a value is a sum over its stretch, as energy is, rather than a level.
  bool holds_amounts = false;
  std::vector<Piece> pieces;
};

/// Whether the series gives two different values for one time.
bool contradicts_itself(ListedSeries series);

/// A table with the columns start and end, and one for each series. Its rows are as fine as the
/// finest series at that time, and share a coarser series' amount by their lengths. A series that
/// contradicts itself is an error. See `TableWriter` for the other parameters.
OpenedFile table_of_series(std::vector<ListedSeries> series, const Place& file, const char* format,
                           const Zone& clock, bool as_readings);

}  // namespace netwatt
