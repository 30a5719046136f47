#include "tables/sheet/cell_time.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

using Order = WrittenTime::Order;

constexpr std::array<std::array<std::string_view, 7>, 12> month_names{{
    {"january", "januar", "janvier", "enero", "gennaio", "januari", "janner"},
    {"february", "februar", "fevrier", "febrero", "febbraio", "februari", "fevereiro"},
    {"march", "marz", "mars", "marzo", "maart", "mrz", "mrt"},
    {"april", "avril", "abril", "aprile"},
    {"may", "mai", "mayo", "maggio", "mei", "maj", "maio"},
    {"june", "juni", "juin", "junio", "giugno", "junho"},
    {"july", "juli", "juillet", "julio", "luglio", "julho"},
    {"august", "aout", "agosto", "augustus"},
    {"september", "septembre", "septiembre", "settembre", "setembro"},
    {"october", "oktober", "octobre", "octubre", "ottobre", "outubro"},
    {"november", "novembre", "noviembre", "novembro"},
    {"december", "dezember", "decembre", "diciembre", "dicembre", "dezembro"},
}};

// Hours ahead of UTC. CST and IST are left out: each names several zones.
constexpr std::array<std::pair<std::string_view, int>, 23> zone_abbreviations{{
    {"Z", 0},    {"UTC", 0},  {"GMT", 0},  {"WET", 0},   {"WEST", 1},  {"BST", 1},
    {"CET", 1},  {"CEST", 2}, {"MEZ", 1},  {"MESZ", 2},  {"EET", 2},   {"EEST", 3},
    {"EST", -5}, {"EDT", -4}, {"CDT", -5}, {"MST", -7},  {"MDT", -6},  {"PST", -8},
    {"PDT", -7}, {"JST", 9},  {"AWST", 8}, {"AEST", 10}, {"AEDT", 11},
}};

std::string_view take_name(Scanner& scanner) {
  return scanner.take_while([](char c) { return is_letter(c) || !is_ascii(c); });
}

void skip_punctuation(Scanner& scanner) {
  scanner.take_while(
      [](char c) { return c == ' ' || c == '-' || c == '/' || c == '.' || c == ','; });
}

bool is_short(const Digits& digits) { return digits.count == 1 || digits.count == 2; }

// A year of two digits is one of 1970 to 2069.
bool set_date(WrittenTime& time, Digits year, std::int64_t month, std::int64_t day, Order order) {
  if (year.count != 2 && year.count != 4) return false;
  if (year.count == 2) year.value += year.value < 70 ? 2000 : 1900;
  if (month < 1 || day < 1 || day > 31 || month > (order == Order::certain || day > 12 ? 12 : 31)) {
    return false;
  }
  time.date = Date{static_cast<int>(year.value), static_cast<int>(month), static_cast<int>(day)};
  time.order = order;
  return true;
}

// HH, HHMM or HHMMSS.
std::optional<Seconds> clock_of_digits(Digits digits) {
  if (digits.count != 2 && digits.count != 4 && digits.count != 6) return std::nullopt;
  for (; digits.count < 6; digits.count += 2) digits.value *= 100;
  const Seconds minute = digits.value / 100 % 100;
  const Seconds second = digits.value % 100;
  const Seconds clock = digits.value / 10000 * seconds_per_hour + 60 * minute + second;
  if (minute > 59 || second > 59 || clock > seconds_per_day) return std::nullopt;
  return clock;
}

// 20240131, perhaps followed at once by the time.
bool set_compact_date(WrittenTime& time, Digits digits) {
  if (digits.count > 14) return false;
  std::int64_t scale = 1;
  for (std::size_t i = 8; i < digits.count; ++i) scale *= 10;
  if (scale > 1) time.clock = clock_of_digits({digits.value % scale, digits.count - 8});
  const std::int64_t date = digits.value / scale;
  return (scale == 1 || time.clock) && date / 10000 >= 1900 && date / 10000 < 2200 &&
         set_date(time, {date / 10000, 4}, date / 100 % 100, date % 100, Order::certain);
}

// "Jan 31, 2024" or "Jan 2024", after the name.
bool take_date_after_month(Scanner& scanner, int month, WrittenTime& time) {
  skip_punctuation(scanner);
  const Digits day = scanner.take_digits();
  if (day.count == 4) return set_date(time, day, month, 1, Order::certain);
  scanner.take_while(is_letter);  // 31st
  skip_punctuation(scanner);
  const Digits year = scanner.take_digits();
  return is_short(day) && scanner.peek() != ':' &&
         set_date(time, year, month, day.value, Order::certain);
}

// "31 Jan 2024", "31-Jan-24" or "2024-Jan-31", after the first number.
bool take_date_around_month(Scanner& scanner, Digits first, WrittenTime& time) {
  if (is_one_of(scanner.rest().substr(0, 3), {"st ", "nd ", "rd ", "th "})) scanner.take(3);
  skip_punctuation(scanner);
  const auto month = month_named(take_name(scanner));
  skip_punctuation(scanner);
  Digits last = scanner.take_digits();
  if (first.count == 4) std::swap(first, last);
  return month && is_short(first) && set_date(time, last, *month, first.value, Order::certain);
}

bool take_numeric_date(Scanner& scanner, Digits first, WrittenTime& time) {
  const char mark = scanner.take(1)[0];
  scanner.skip(' ');
  const Digits second = scanner.take_digits();
  if (!scanner.skip(mark)) {  // A month: 2024-01 or 01/2024.
    const bool year_first = first.count == 4;
    const Digits year = year_first ? first : second;
    const Digits month = year_first ? second : first;
    return mark != '.' && scanner.at_end() && year.count == 4 && month.count == 2 &&
           set_date(time, year, month.value, 1, Order::certain);
  }
  scanner.skip(' ');
  const Digits third = scanner.take_digits();
  if (mark == '.') scanner.skip('.');
  if (!is_short(second)) return false;
  if (first.count == 4) {
    return is_short(third) && set_date(time, first, second.value, third.value, Order::certain);
  }
  return is_short(first) && set_date(time, third, second.value, first.value,
                                     mark == '.' ? Order::dotted : Order::open);
}

// 2024年1月31日, after the year.
bool take_east_asian_date(Scanner& scanner, Digits year, WrittenTime& time) {
  const Digits month = scanner.take_digits();
  if (!scanner.skip("月")) return false;
  const Digits day = scanner.take_digits();
  return scanner.skip("日") && set_date(time, year, month.value, day.value, Order::certain);
}

bool take_date(Scanner& scanner, WrittenTime& time) {
  for (int names = 0; names < 2 && !is_digit(scanner.peek()); ++names) {
    const std::string_view name = take_name(scanner);
    Scanner after_month = scanner;
    const auto month = month_named(name);
    if (month && take_date_after_month(after_month, *month, time)) {
      scanner = after_month;
      return true;
    }
    const std::string loose = loose_form(name);
    const bool is_weekday = is_one_of(loose.substr(0, 2), {"mo", "tu", "we", "th", "fr", "sa", "su",
                                                           "di", "mi", "do", "so"}) &&
                            (loose.size() <= 4 || loose.ends_with("day") ||
                             loose.ends_with("tag") || loose == "mittwoch");
    if (!is_weekday) return false;
    skip_punctuation(scanner);
  }
  const Digits first = scanner.take_digits();
  if (first.count >= 8) return set_compact_date(time, first);
  if (first.count == 0) return false;
  const char mark = scanner.peek();
  const bool digit_follows = is_digit(scanner.peek(scanner.peek(1) == ' ' ? 2 : 1));
  if ((mark == '-' || mark == '/' || mark == '.') && digit_follows) {
    return take_numeric_date(scanner, first, time);
  }
  if (scanner.skip("年")) return take_east_asian_date(scanner, first, time);
  return take_date_around_month(scanner, first, time);
}

// 0 for AM and 12 hours for PM.
std::optional<Seconds> take_half_of_day(Scanner& scanner) {
  Scanner ahead = scanner;
  ahead.skip_blanks();
  const std::string_view word = ahead.take_while([](char c) { return is_letter(c) || c == '.'; });
  if (word.empty() || !is_one_of(word, {"am", "a.m.", "pm", "p.m."})) return std::nullopt;
  scanner = ahead;
  return word[0] == 'a' || word[0] == 'A' ? 0 : 12 * seconds_per_hour;
}

// Forms that could be numbers, such as 14.30 and 1430, count only after a date.
std::optional<Seconds> take_clock(Scanner& scanner, bool after_date) {
  Scanner ahead = scanner;
  const Digits hour = ahead.take_digits();
  const char mark = ahead.peek();
  std::optional<Seconds> clock;
  if ((mark == ':' || mark == 'h' || (mark == '.' && after_date)) && is_digit(ahead.peek(1))) {
    clock = scanner.take_clock_time(mark);
  } else {
    scanner = ahead;
    if (after_date || take_half_of_day(ahead)) {
      clock = clock_of_digits({hour.value, hour.count == 1 ? 2 : hour.count});
    }
  }
  if (!clock || scanner.at_end()) return clock;
  constexpr Seconds half_day = 12 * seconds_per_hour;
  const auto half = take_half_of_day(scanner);
  if (!half || (*clock >= half_day + seconds_per_hour && *half > 0)) return clock;
  return *clock % half_day + *half;
}

// Z, +01:00, UTC+1, (CEST), or the name that some programs add: +01:00[Europe/Paris].
void take_zone(Scanner& scanner, WrittenTime& time, Dash dash) {
  Scanner ahead = scanner;
  ahead.skip_blanks();
  const bool bracketed = ahead.skip('(');
  const std::string_view name = ahead.take_while(is_letter);
  std::optional<Seconds> offset;
  if (!name.empty()) {
    const auto* known = std::find_if(zone_abbreviations.begin(), zone_abbreviations.end(),
                                     [&](const auto& zone) { return zone.first == name; });
    if (known != zone_abbreviations.end()) offset = known->second * seconds_per_hour;
    if (!offset && !is_one_of(name, {"CST", "IST", "Uhr", "h"})) return;
  }
  const bool may_be_behind = dash == Dash::offset && time.date && (name.empty() || offset == 0);
  if ((ahead.peek() == '+' || (ahead.peek() == '-' && may_be_behind)) && is_digit(ahead.peek(1))) {
    const std::string_view rest = ahead.rest();
    offset = parse_offset(ahead.take(rest.find_first_not_of("0123456789:", 1)));
    if (!offset) return;
  } else if (name.empty()) {
    return;
  }
  if (bracketed && !ahead.skip(')')) return;
  if (ahead.skip('[')) ahead.take(ahead.rest().find(']') + 1);
  time.offset = offset;
  scanner = ahead;
}

std::optional<WrittenTime> take_time(Scanner& scanner, Dash dash) {
  WrittenTime time;
  Scanner ahead = scanner;
  if (take_date(ahead, time)) {
    scanner = ahead;
    if (!time.clock) {
      ahead.take_while(
          [](char c) { return c == ' ' || c == ',' || c == 'T' || c == '_' || c == ':'; });
      Scanner dashed = ahead;  // 31/01/2024 - 14:30
      if (dashed.skip('-') && (dashed.skip_blanks(), dashed.peek(2) == ':')) ahead = dashed;
      time.clock = take_clock(ahead, true);
      if (!time.clock) return time;
      scanner = ahead;
    }
  } else {
    time = {.clock = take_clock(scanner, false)};
    if (!time.clock) return std::nullopt;
    ahead = scanner;
    ahead.skip(',');
    if (WrittenTime dated = time; ahead.skip_blanks() && take_date(ahead, dated)) {
      time = dated;
      scanner = ahead;
    }
  }
  if (!scanner.at_end()) take_zone(scanner, time, dash);
  return time;
}

// "00 - 01" up to "23 - 00".
std::optional<CellTime> read_range_of_hours(std::string_view text) {
  Scanner scanner(text);
  const Digits from = scanner.take_digits();
  scanner.skip_blanks();
  if (!is_short(from) || from.value > 23 || !scanner.skip('-')) return std::nullopt;
  scanner.skip_blanks();
  const Digits to = scanner.take_digits();
  if (!scanner.at_end() || !is_short(to) || to.value % 24 != (from.value + 1) % 24) {
    return std::nullopt;
  }
  return CellTime{{.clock = from.value * seconds_per_hour},
                  WrittenTime{.clock = to.value * seconds_per_hour}};
}

std::optional<CellTime> read_time_or_range(std::string_view text, Dash dash) {
  Scanner scanner(text);
  const auto start = take_time(scanner, dash);
  if (!start) return read_range_of_hours(text);
  if (scanner.at_end()) return CellTime{*start};
  scanner.skip_blanks();
  const bool joined =
      !scanner.take_while([](char c) { return c == '-' || c == '/' || c == '~'; }).empty();
  if (!joined && !is_one_of(scanner.take_while(is_letter), {"to", "bis"})) return std::nullopt;
  scanner.skip_blanks();
  const auto end = take_time(scanner, dash);
  return end && scanner.at_end() ? std::optional(CellTime{*start, end}) : std::nullopt;
}

}  // namespace

std::optional<int> month_named(std::string_view name) {
  if (name.size() < 3 || name.size() > 12) return std::nullopt;
  const std::string loose = loose_form(name);
  for (std::size_t month = 0; month < month_names.size() && loose.size() >= 3; ++month) {
    for (const std::string_view each : month_names[month]) {
      if (each.starts_with(loose)) return static_cast<int>(month) + 1;
    }
  }
  return std::nullopt;
}

std::optional<CellTime> read_cell_time(std::string_view cell, Dash dash) {
  if (cell.size() < 3 || cell.size() > 120) return std::nullopt;
  if (std::all_of(cell.begin(), cell.end(), is_ascii)) return read_time_or_range(cell, dash);
  return read_time_or_range(plain_form(cell), dash);
}

std::optional<Seconds> read_cell_offset(std::string_view cell) {
  Scanner scanner(cell);
  WrittenTime time{.date = Date{}};
  take_zone(scanner, time, Dash::offset);
  return scanner.at_end() ? time.offset : std::nullopt;
}

std::optional<Seconds> reading_of_serial(double days) {
  constexpr double days_before_1970 = 25569;
  const double seconds = (days - days_before_1970) * seconds_per_day;
  if (!(days >= 0 && seconds < static_cast<double>(latest_moment))) return std::nullopt;
  // Five decimals of a day are almost a second, so a time near a whole minute is that minute.
  const double minute = 60 * std::round(seconds / 60);
  return std::llround(std::abs(seconds - minute) < 0.9 ? minute : seconds);
}

}  // namespace netwatt
