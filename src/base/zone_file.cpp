#include "base/zone_file.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "base/calendar.hpp"
#include "base/scanner.hpp"

namespace netwatt {
namespace {

constexpr int cycle_years = 400;
constexpr Seconds cycle_seconds = 146'097 * seconds_per_day;
constexpr Seconds widest_zone_offset = 26 * seconds_per_hour;

// A signed number of up to eight bytes, the highest first.
std::int64_t big_endian(std::string_view bytes) {
  std::uint64_t value = !bytes.empty() && !is_ascii(bytes[0]) ? ~std::uint64_t{0} : 0;
  for (const char byte : bytes) value = value << 8 | static_cast<unsigned char>(byte);
  return static_cast<std::int64_t>(value);
}

struct TzifBlock {
  std::string_view times;         // Of the changes.
  std::string_view type_numbers;  // A byte for each change.
  std::string_view types;         // Six bytes each, of which the first four are the offset.
};

std::optional<TzifBlock> take_tzif_block(Scanner& file, std::size_t time_bytes) {
  if (!file.skip("TZif") || file.take(16).size() < 16) return std::nullopt;
  const auto take_count = [&] {
    return std::size_t{static_cast<std::uint32_t>(big_endian(file.take(4)))};
  };
  std::size_t flags = take_count();
  flags += take_count();
  const std::size_t leap_seconds = take_count();
  const std::size_t changes = take_count();
  const std::size_t types = take_count();
  const std::size_t letters = take_count();
  const TzifBlock block{file.take(changes * time_bytes), file.take(changes), file.take(6 * types)};
  file.take(letters + flags);
  if (leap_seconds > 0 || types == 0 || file.at_end()) return std::nullopt;
  return block;
}

// "CET", or "<+03>".
bool skip_abbreviation(Scanner& rule) {
  if (!rule.skip('<')) return !rule.take_while(is_letter).empty();
  rule.take_while([](char c) { return c != '>'; });
  return rule.skip('>');
}

// Hours with a sign, and perhaps minutes and seconds.
std::optional<Seconds> take_signed_time(Scanner& rule) {
  const Seconds sign = !rule.skip('+') && rule.skip('-') ? -1 : 1;
  Seconds time = 0;
  for (const Seconds unit : {3600, 60, 1}) {
    const Digits part = rule.take_digits();
    if (part.count == 0 || part.value > 167) return std::nullopt;
    time += unit * part.value;
    if (!rule.skip(':')) break;
  }
  return sign * time;
}

// When the clock changes in each year, by its own reading before the change.
class YearlyChange {
 public:
  // ",M3.5.0/3" is 03:00 on the last Sunday of March. ",J60" is 1 March, and ",59" is 59 days after
  // New Year's Day.
  static std::optional<YearlyChange> take(Scanner& rule) {
    YearlyChange change;
    const auto take_number = [&](int& number, int least, int most) {
      const Digits digits = rule.take_digits();
      number = static_cast<int>(std::min<std::int64_t>(digits.value, most + 1));
      return digits.count > 0 && number >= least && number <= most;
    };
    bool is_valid = rule.skip(',');
    if (rule.skip('M')) {
      is_valid = is_valid && take_number(change.month_, 1, 12) && rule.skip('.') &&
                 take_number(change.week_, 1, 5) && rule.skip('.') &&
                 take_number(change.day_, 0, 6);
    } else {
      change.skips_leap_day_ = rule.skip('J');
      is_valid = is_valid && take_number(change.day_, change.skips_leap_day_ ? 1 : 0, 365);
    }
    const auto time = rule.skip('/') ? take_signed_time(rule) : 2 * seconds_per_hour;
    if (!is_valid || !time) return std::nullopt;
    change.time_ = *time;
    return change;
  }

  Seconds reading_in(int year) const {
    if (month_ == 0) {
      const bool is_from_march = skips_leap_day_ && day_ >= 60;
      const int days = is_from_march ? day_ - 60 : skips_leap_day_ ? day_ - 1 : day_;
      return *midnight_of({year, is_from_march ? 3 : 1, 1}) + days * seconds_per_day + time_;
    }
    const int first_weekday = (weekday_of(*midnight_of({year, month_, 1})) + 1) % 7;
    const int day = 1 + (day_ - first_weekday + 7) % 7 + 7 * (week_ - 1);
    const auto midnight = midnight_of({year, month_, day});
    return (midnight ? *midnight : *midnight_of({year, month_, day - 7})) + time_;
  }

 private:
  int month_ = 0;  // 0 if `day_` counts through the year; otherwise it is a weekday, from Sunday.
  int week_ = 0;
  int day_ = 0;
  bool skips_leap_day_ = false;
  Seconds time_ = 0;
};

}  // namespace

std::optional<ZoneOffsets> ZoneOffsets::parse(std::string_view content) {
  Scanner file(content);
  // The first block is for readers with 32-bit times.
  const auto block = take_tzif_block(file, 4) ? take_tzif_block(file, 8) : std::nullopt;
  if (!block || !file.skip('\n')) return std::nullopt;
  const std::string_view rule = file.take_while([](char c) { return c != '\n'; });
  if (!file.skip('\n')) return std::nullopt;

  std::vector<Seconds> offsets;
  for (Scanner types(block->types); !types.at_end(); types.take(2)) {
    offsets.push_back(big_endian(types.take(4)));
    if (std::abs(offsets.back()) > widest_zone_offset) return std::nullopt;
  }
  ZoneOffsets zone(offsets[0]);
  Scanner times(block->times);
  for (const char number : block->type_numbers) {
    const std::size_t type = static_cast<unsigned char>(number);
    const Seconds from = std::max(big_endian(times.take(8)), earliest_moment);
    const bool is_in_order = from >= zone.spans_.back().from && from <= latest_moment;
    if (type >= offsets.size() || !is_in_order) return std::nullopt;
    zone.spans_.push_back({from, offsets[type]});
  }
  if (!rule.empty() && !zone.add_yearly_rule(rule)) return std::nullopt;
  return zone;
}

// As in POSIX's TZ: "CET-1CEST,M3.5.0,M10.5.0/3". Its offsets count westwards.
bool ZoneOffsets::add_yearly_rule(std::string_view text) {
  Scanner rule(text);
  const auto standard = skip_abbreviation(rule) ? take_signed_time(rule) : std::nullopt;
  if (!standard || std::abs(*standard) > widest_zone_offset) return false;
  if (rule.at_end()) return true;  // The last offset stays.
  if (!skip_abbreviation(rule)) return false;
  const auto summer = rule.peek() == ',' ? *standard - seconds_per_hour : take_signed_time(rule);
  const auto start = YearlyChange::take(rule);
  const auto end = YearlyChange::take(rule);
  if (!summer || std::abs(*summer) > widest_zone_offset || !start || !end) return false;

  const Seconds listed_until = spans_.back().from;
  const int first_year = spans_.size() == 1 ? 1900 : date_of(listed_until).year;
  const int last_year = first_year + cycle_years + 3;
  if (!rule.at_end() || first_year < 1 || last_year > 9999) return false;
  for (int year = first_year; year <= last_year; ++year) {
    Span earlier{start->reading_in(year) + *standard, -*summer};
    Span later{end->reading_in(year) + *summer, -*standard};
    if (later.from < earlier.from) std::swap(earlier, later);
    for (const Span& span : {earlier, later}) {
      if (span.from <= listed_until) continue;
      // Summer time all year is written as ending at the moment at which it starts again.
      while (spans_.back().from >= span.from) spans_.pop_back();
      spans_.push_back(span);
    }
  }
  cycle_start_ = midnight_of({first_year + 2, 1, 1});
  return true;
}

Seconds ZoneOffsets::whole_cycles_in(Seconds moment) const {
  if (!cycle_start_ || moment < *cycle_start_) return 0;
  return (moment - *cycle_start_) / cycle_seconds * cycle_seconds;
}

std::vector<ZoneOffsets::Span>::const_iterator ZoneOffsets::span_of(Seconds moment) const {
  const auto is_before = [](Seconds time, const Span& span) { return time < span.from; };
  return std::upper_bound(spans_.begin(), spans_.end(), moment, is_before) - 1;
}

Seconds ZoneOffsets::at(Seconds moment) const {
  return span_of(moment - whole_cycles_in(moment))->offset;
}

Seconds ZoneOffsets::first_moment_showing(Seconds reading) const {
  const Seconds cycles = whole_cycles_in(reading);
  reading -= cycles;
  auto span = span_of(reading - widest_zone_offset);
  while (span + 1 != spans_.end() && span[1].from + span->offset <= reading) ++span;
  return std::max(span->from, reading - span->offset) + cycles;
}

}  // namespace netwatt
