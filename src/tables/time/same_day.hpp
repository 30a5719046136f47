#pragma once

#include <optional>
#include <string_view>

#include "base/scanner.hpp"
#include "tables/sheet/cell_time.hpp"

namespace netwatt {

/// The fast way to read most rows of a long table: those that differ from an earlier one only in
/// the digits of HH:MM or HH:MM:SS.
class SameDay {
 public:
  SameDay() = default;
  /// `cell` was read as `written`, and stands for `time`.
  SameDay(std::string_view cell, const CellTime& written, Seconds time) {
    const std::size_t colon = cell.find(':');
    if (written.end || colon == std::string_view::npos || colon < 2) return;
    const std::size_t length = cell.size() > colon + 3 && cell[colon + 3] == ':' ? 8 : 5;
    const std::string_view digits = cell.substr(colon - 2, length);
    const int clock = clock_of(digits);
    if (clock != written.start.clock) return;
    after_ = cell.substr(colon - 2 + length);
    if (after_.find_first_of("mM") != std::string_view::npos) return;  // AM or PM.
    before_ = cell.substr(0, colon - 2);
    size_ = cell.size();
    midnight_ = time - clock;
  }

  /// Empty if `cell` must be read in full, as must midnight.
  std::optional<Seconds> time_of(std::string_view cell) const {
    if (cell.size() != size_ || !cell.starts_with(before_) || !cell.ends_with(after_))
      return std::nullopt;
    const int clock = clock_of(cell.substr(before_.size(), size_ - before_.size() - after_.size()));
    return clock > 0 ? std::optional(midnight_ + clock) : std::nullopt;
  }

 private:
  // Negative unless `text` is a time before 24:00.
  static int clock_of(std::string_view text) {
    const auto below = [&](std::size_t at, int limit) {
      const int number = 10 * (text[at] - '0') + (text[at + 1] - '0');
      return is_digit(text[at]) && is_digit(text[at + 1]) && number < limit ? number : -100'000;
    };
    if (text.size() < 5 || text[2] != ':') return -1;
    const int clock = 3600 * below(0, 24) + 60 * below(3, 60);
    if (text.size() == 5) return clock;
    return text.size() == 8 && text[5] == ':' ? clock + below(6, 60) : -1;
  }

  std::string_view before_;
  std::string_view after_;
  std::size_t size_ = 0;
  Seconds midnight_ = 0;
};

}  // namespace netwatt
