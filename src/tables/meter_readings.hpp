#pragma once

// What a meter counted between its readings.
//
// The energy between two neighbouring readings is their difference, however far apart they are.
// A reading that falls is judged against the usual rise, the largest between any two other
// readings or the mean rate times the time that passed:
//
//   rounding   it lies within 1e-5 of the one before         nothing is counted
//   dropout    it is far down, and a jump leads back         it is passed over, as is a lone spike
//   rollover   the one before was just below a power of ten  the count goes on from there
//   reset      it is below half, and near zero               the meter counted from zero
//
// Any other fall has no known energy.

#include <optional>
#include <string>
#include <vector>

#include "tables/data_table.hpp"

namespace netwatt {

class MeterReadings {
 public:
  /// From one reading that counts to the next.
  struct Span {
    std::size_t earlier;  ///< A position among the table's intervals.
    std::size_t later;
    double rise;   ///< NaN if the reading falls and nothing explains it.
    bool has_gap;  ///< Whether readings are missing between the two.
  };

  /// Never throws: a cell that is no number counts as a gap.
  MeterReadings(const DataTable& table, std::size_t column);

  /// When the reading at a position was taken.
  Seconds time(std::size_t position) const;
  /// Null before the first reading, and from the last on.
  const Span* span_at(Seconds moment) const;
  bool has_reading_by(Seconds moment) const;
  /// About resets and readings that were passed over.
  const std::vector<std::string>& doubts() const { return doubts_; }

 private:
  struct Reading {
    std::size_t position;
    double value;
  };

  void survey_rises();
  double usual_rise(const Reading& from, const Reading& to) const;
  std::size_t end_of_level(std::size_t k) const;
  std::size_t count_outliers(std::size_t k, const Reading* before) const;
  double rise_over_fall(const Reading& from, const Reading& to) const;
  bool has_gap(std::size_t earlier, std::size_t later, std::size_t passed_over) const;
  void doubt(const std::vector<Reading>& found, const char* meaning);

  const DataTable& table_;
  std::size_t column_;
  std::vector<Reading> readings_;
  std::vector<Span> spans_;
  double largest_rise_ = 0;
  double mean_rate_ = 0;
  int falls_ = 0;
  std::vector<std::string> doubts_;
};

/// Whether a column never falls, and starts far above its steps, as a meter's readings do.
bool looks_like_meter_readings(const DataTable& table, std::size_t column);

}  // namespace netwatt
