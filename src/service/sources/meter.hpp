#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "service/sources/reading.hpp"

namespace netwatt::service {

/// Turns the readings of an energy meter into power.
class Meter {
 public:
  /// The mean rise per hour since the last reading; empty for the first.
  std::optional<Row> read(const Reading& reading, Seconds now) {
    const double level = *reading.number;
    if (!level_) {
      level_ = level;
      at_ = now;
      cycle_ = reading.cycle;
    }
    if (now <= at_) return std::nullopt;
    const double rise = reading.counting == Reading::Counting::balance
                            ? net_rise(level, reading.cycle)
                            : gross_rise(level);
    const Row row{at_, now, rise * 3600 / static_cast<double>(now - at_)};
    at_ = now;
    return row;
  }

 private:
  double net_rise(double level, const std::string& cycle) {
    const double before = std::exchange(cycle_, cycle) == cycle ? *level_ : 0;
    level_ = level;
    return level - before;
  }

  // As in Home Assistant, a fall below 90% is a reset and a smaller one is noise. But a meter that
  // next leaps back to where it was had only dropped out.
  double gross_rise(double level) {
    if (level == *level_) return 0;
    if (const double before = std::exchange(before_reset_, 0); before > 0 && level >= before) {
      level_ = before;
    }
    if (level < 0.9 * *level_) {
      before_reset_ = *level_;
      level_ = level;
      return 0;
    }
    const double rise = std::max(0.0, level - *level_);
    level_ = std::max(level, *level_);
    return rise;
  }

  std::optional<double> level_;
  Seconds at_ = 0;
  double before_reset_ = 0;
  std::string cycle_;
};

}  // namespace netwatt::service
