#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace netwatt {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

struct Digits {
  std::int64_t value = 0;  ///< Of the first 18.
  std::size_t count = 0;
};

/// Takes a text apart from left to right. A copy marks a place to return to.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  bool at_end() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }
  /// NUL past the end.
  char peek(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }

  bool skip(char c) {
    const bool found = rest_.starts_with(c);
    if (found) rest_.remove_prefix(1);
    return found;
  }
  bool skip(std::string_view word) {
    const bool found = rest_.starts_with(word);
    if (found) rest_.remove_prefix(word.size());
    return found;
  }
  bool skip_blanks() {
    return !take_while([](char c) { return c == ' ' || c == '\t'; }).empty();
  }

  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }
  template <class Predicate>
  std::string_view take_while(Predicate belongs) {
    std::size_t count = 0;
    while (count < rest_.size() && belongs(rest_[count])) ++count;
    return take(count);
  }
  Digits take_digits() {
    Digits digits;
    for (; digits.count < rest_.size() && is_digit(rest_[digits.count]); ++digits.count) {
      if (digits.count < 18) digits.value = 10 * digits.value + (rest_[digits.count] - '0');
    }
    rest_.remove_prefix(digits.count);
    return digits;
  }
  /// H:MM, H:MM:SS or H:MM:SS.fff, up to 24:00, as the nearest second after midnight.
  std::optional<std::int64_t> take_clock_time(char mark = ':') {
    const Digits hour = take_digits();
    if (hour.count == 0 || hour.count > 2 || !skip(mark)) return std::nullopt;
    const Digits minute = take_digits();
    const Digits second = skip(mark) ? take_digits() : Digits{0, 2};
    if (minute.count != 2 || minute.value > 59 || second.count != 2 || second.value > 59) {
      return std::nullopt;
    }
    std::int64_t time = 3600 * hour.value + 60 * minute.value + second.value;
    if (peek() == '.' && is_digit(peek(1))) {
      if (take(2)[1] >= '5') ++time;
      take_digits();
    }
    return time <= 86400 ? std::optional(time) : std::nullopt;
  }

 private:
  std::string_view rest_;
};

}  // namespace netwatt
