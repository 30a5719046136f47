#include "base/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <vector>

namespace netwatt {
namespace {

char ascii_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

// Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  for (std::size_t j = 0; j <= b.size(); ++j) row[j] = j;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = ascii_lower(a[i - 1]) == ascii_lower(b[j - 1]) ? 0 : 1;
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row[b.size()];
}

// Whether the names have the same words in another order, as `max_power` and `power_max` do.
bool has_words_swapped(std::string_view a, std::string_view b) {
  const std::size_t cut = a.find('_');
  if (cut == std::string_view::npos) return false;
  return std::string(a.substr(cut + 1)) + '_' + std::string(a.substr(0, cut)) == b;
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return ascii_lower(x) == ascii_lower(y); });
}

std::optional<double> parse_number(std::string_view word) {
  const bool negative = word.starts_with('-');
  if (negative || word.starts_with('+')) word.remove_prefix(1);
  if (equal_ignoring_case(word, ".inf")) word.remove_prefix(1);
  if (word.empty() || word.front() == '-') return std::nullopt;
  double number = 0;
  const char* end = word.data() + word.size();
  const auto parsed = std::from_chars(word.data(), end, number);
  if (parsed.ec != std::errc() || parsed.ptr != end || std::isnan(number)) return std::nullopt;
  return negative ? -number : number;
}

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string quoted = "'";
  for (const char c : text.substr(0, length)) {
    quoted += static_cast<unsigned char>(c) < 0x20 || c == 0x7F ? '?' : c;
  }
  return quoted + (length < text.size() ? "...'" : "'");
}

std::string join_names(std::span<const std::string> names, std::size_t most) {
  std::string joined;
  const std::size_t shown = std::min(names.size(), most);
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) joined += i + 1 == names.size() ? " and " : ", ";
    joined += names[i];
  }
  if (shown < names.size()) joined += " and " + std::to_string(names.size() - shown) + " more";
  return joined;
}

std::string suggest(std::string_view unknown, std::span<const std::string> valid) {
  if (valid.empty()) return "There are none to choose from.";
  unknown = unknown.substr(0, 100);
  const std::string* nearest = nullptr;
  std::size_t least = unknown.size() / 3 + 2;
  for (const std::string& name : valid) {
    const std::size_t distance =
        has_words_swapped(unknown, name)
            ? 1
            : edit_distance(unknown, std::string_view(name).substr(0, 100));
    if (distance < least) {
      least = distance;
      nearest = &name;
    }
  }
  if (nearest != nullptr) return "Did you mean " + quote(*nearest) + '?';
  return "The choices are " + join_names(valid, 32) + '.';
}

}  // namespace netwatt
