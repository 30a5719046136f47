// What a user may have meant by a name that is not known.

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "base/scanner.hpp"
#include "base/text.hpp"

namespace netwatt {
namespace {

// Everyday words and those of other tools, each with the names that it may stand for here.
constexpr auto other_words = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"battery", "storage"},
    {"bus", "net"},
    {"bus0", "from"},
    {"bus1", "to"},
    {"cable", "line"},
    {"capacity", "energy_max power_max volume_max"},
    {"car", "deferrable_load storage"},
    {"dam", "reservoir"},
    {"demand", "fixed_load power"},
    {"e_nom", "energy_max"},
    {"ev", "deferrable_load storage"},
    {"export_max", "sell_max"},
    {"export_price", "sell_price"},
    {"heat_pump", "thermal_load"},
    {"heater", "thermal_load"},
    {"hydro", "reservoir"},
    {"import_max", "buy_max"},
    {"import_price", "buy_price"},
    {"inverter", "converter"},
    {"link", "line converter"},
    {"marginal_cost", "cost_linear"},
    {"node", "net"},
    {"p_nom", "power_max charge_max discharge_max"},
    {"p_set", "power"},
    {"power", "available power_max charge_max discharge_max"},
    {"power_max", "available charge_max discharge_max buy_max sell_max import_max turbine_max"},
    {"pv", "renewable"},
    {"soc", "energy_init"},
    {"solar", "renewable"},
    {"timezone", "zone"},
    {"transformer", "line feeder"},
    {"wind", "renewable"},
});

// Words that are spelt alike, although nobody writes one for the other.
constexpr auto false_friends = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"change", "charge"},
    {"cycles", "cyclic"},
    {"decrease", "increase"},
    {"exclude", "include"},
    {"export", "import"},
    {"lower", "power"},
    {"maxim", "minim"},
});

constexpr auto unit_words = std::to_array<std::string_view>({"w", "wh", "kw", "kwh", "mw", "mwh"});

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
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row[b.size()];
}

// In lower case. `powerMax`, `power_max` and `Power (max)` have the same words.
std::vector<std::string> words_of_name(std::string_view name) {
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::vector<std::string> words;
  bool is_in_word = false;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = name[i];
    const bool belongs = is_letter(c) || is_digit(c) || !is_ascii(c);
    if (belongs) {
      const bool is_hump =
          is_in_word && is_capital(c) && !is_capital(name[i - 1]) && words.back().size() > 1;
      if (!is_in_word || is_hump) words.emplace_back();
      words.back() += is_capital(c) ? static_cast<char>(c - 'A' + 'a') : c;
    }
    is_in_word = belongs;
  }
  return words;
}

bool has_false_friends(std::string_view a, std::string_view b) {
  const auto has_only = [](std::string_view name, std::string_view word, std::string_view other) {
    return name.find(word) != std::string_view::npos && name.find(other) == std::string_view::npos;
  };
  return std::any_of(false_friends.begin(), false_friends.end(), [&](const auto& pair) {
    return (has_only(a, pair.first, pair.second) && has_only(b, pair.second, pair.first)) ||
           (has_only(b, pair.first, pair.second) && has_only(a, pair.second, pair.first));
  });
}

// How far one word is from being the other, if it could be a misspelling or an abbreviation of it.
std::optional<std::size_t> slips_between_words(std::string_view a, std::string_view b) {
  if (a.size() > b.size()) std::swap(a, b);
  const std::size_t distance = edit_distance(a, b);
  const bool begin_alike = a.size() >= 4 && b.starts_with(a.substr(0, 2));
  if (distance <= std::max<std::size_t>(begin_alike ? 2 : 1, a.size() / 3)) return distance;
  if (a.size() >= 5 && a.ends_with('e')) a.remove_suffix(1);  // As in "charging".
  return a.size() >= 3 && b.starts_with(a) ? std::optional<std::size_t>(2) : std::nullopt;
}

// Names are compared word by word, in any order. Letter by letter, `power_min` would be close to
// `power_max`, and `charge_efficiency` to `discharge_efficiency`.
std::optional<std::size_t> slips_between_names(std::vector<std::string> written,
                                               std::vector<std::string> meant) {
  const std::string written_whole = std::accumulate(written.begin(), written.end(), std::string());
  const std::string meant_whole = std::accumulate(meant.begin(), meant.end(), std::string());
  if (written.empty() || has_false_friends(written_whole, meant_whole)) return std::nullopt;
  if (const std::size_t distance = edit_distance(written_whole, meant_whole); distance <= 1) {
    return distance;
  }
  const bool ends_in_unit =
      std::find(unit_words.begin(), unit_words.end(), written.back()) != unit_words.end();
  if (ends_in_unit && written.size() == meant.size() + 1) written.pop_back();
  if (written.size() != meant.size()) return std::nullopt;
  std::size_t total = 1;
  for (const std::string& word : written) {
    const auto slips_to = [&](const std::string& other) {
      return slips_between_words(word, other).value_or(SIZE_MAX);
    };
    const auto nearest =
        std::min_element(meant.begin(), meant.end(),
                         [&](const auto& a, const auto& b) { return slips_to(a) < slips_to(b); });
    if (slips_to(*nearest) == SIZE_MAX) return std::nullopt;
    total += slips_to(*nearest);
    meant.erase(nearest);
  }
  return total;
}

// Whether `part` stands in `name`, and neither begins nor ends within a word.
bool has_part(std::string_view name, std::string_view part) {
  for (std::size_t at = 0; at + part.size() <= name.size(); ++at) {
    const std::size_t end = at + part.size();
    if ((at == 0 || !is_letter(name[at - 1])) && (end == name.size() || !is_letter(name[end])) &&
        equal_ignoring_case(name.substr(at, part.size()), part)) {
      return true;
    }
  }
  return false;
}

std::vector<std::string> names_for_other_word(std::string_view unknown,
                                              std::span<const std::string> valid) {
  std::vector<std::string> names;
  for (const auto& [word, meanings] : other_words) {
    if (!equal_ignoring_case(word, unknown)) continue;
    for (Scanner scanner(meanings); !scanner.at_end(); scanner.skip(' ')) {
      const std::string_view name = scanner.take_while([](char c) { return c != ' '; });
      if (std::find(valid.begin(), valid.end(), name) != valid.end()) names.emplace_back(name);
    }
  }
  return names;
}

// Several if they are equally near, as `power_min` and `power_max` are to `power_mix`.
std::vector<std::string> nearest_names(std::string_view unknown,
                                       std::span<const std::string> valid) {
  constexpr std::size_t most = 3;
  const std::vector<std::string> written = words_of_name(unknown);
  std::vector<std::string> nearest;
  std::size_t least = SIZE_MAX;
  for (const std::string& name : valid) {
    const auto slips =
        slips_between_names(written, words_of_name(std::string_view(name).substr(0, 100)));
    if (!slips || *slips > least) continue;
    if (*slips < least) nearest.clear();
    least = *slips;
    if (nearest.size() < most) nearest.push_back(name);
  }
  return nearest;
}

std::vector<std::string> longer_names(std::string_view unknown,
                                      std::span<const std::string> valid) {
  constexpr std::size_t most = 6;
  std::vector<std::string> names;
  for (const std::string& name : valid) {
    if (unknown.size() >= 2 && has_part(name, unknown)) names.push_back(name);
    if (names.size() > most) return {};
  }
  return names;
}

}  // namespace

std::string suggest(std::string_view unknown, std::span<const std::string> valid) {
  if (valid.empty()) return "There are none to choose from.";
  for (const auto search : {names_for_other_word, nearest_names, longer_names}) {
    const std::vector<std::string> names = search(unknown.substr(0, 100), valid);
    if (names.empty()) continue;
    std::string question = "Did you mean " + quote(names.front());
    for (std::size_t i = 1; i < names.size(); ++i) {
      question += (i + 1 == names.size() ? " or " : ", ") + quote(names[i]);
    }
    return question + '?';
  }
  return "The choices are " + join_names(valid, 32) + '.';
}

}  // namespace netwatt
