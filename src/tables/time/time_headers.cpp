#include "tables/time/time_headers.hpp"

#include <algorithm>

#include "base/scanner.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

using Role = TimeColumn::Role;
using Season = StatedZone::Season;

// Tells universal time from Utah.
bool names_hours(std::string_view text) {
  return has_word(text, {"time", "hour", "uur", "uurvak"});
}

bool names_utc(std::string_view text) {
  const std::vector<std::string> words = words_of(text);
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::string& word = words[k];
    if (word.starts_with("gmt") || word.starts_with("utc") || word.ends_with("utc")) return true;
    if (k > 0 && word == "time" && words[k - 1] == "universal") return true;
    if (word == "ut" && text.find("UT") != std::string_view::npos && names_hours(text)) return true;
  }
  return false;
}

}  // namespace

bool names_a_time(std::string_view header) {
  return has_word(
      header, {"time", "date", "datetime", "timestamp", "stamp",    "ts",          "epoch", "unix",
               "utc",  "day",  "start",    "datum",     "zeit",     "zeitstempel", "fecha", "dato",
               "tijd", "tid",  "t",        "dt",        "snapshot", "yyyymmdd"});
}

std::optional<Role> part_named(std::string_view header) {
  const std::string name = loose_form(without_unit(header));
  if (is_one_of(name, {"year", "yr", "yyyy", "jahr", "annee", "ano", "anno", "jaar"}))
    return Role::year;
  if (is_one_of(name, {"month", "mo", "mon", "monat", "mois", "mes", "mese", "maand"}))
    return Role::month;
  if (is_one_of(name, {"day", "dy", "dd", "tag", "jour", "dia", "giorno", "dag"})) return Role::day;
  if (is_one_of(name, {"minute", "minutes", "minuto"})) return Role::minute;
  if (has_word(header, {"hour", "hr", "he", "stunde", "heure", "hora", "ora", "uur", "godzina"}) ||
      is_one_of(name, {"hours", "h", "hh", "time"})) {
    return Role::hour;
  }
  const bool is_period =
      has_word(header, {"period", "interval", "periode", "periodo", "sp", "ptu", "isp"});
  return is_period ? std::optional(Role::period) : std::nullopt;
}

bool names_a_start(std::string_view header) {
  return has_word(header, {"start", "starts", "starting", "from", "begin", "beginning", "von",
                           "beginn", "debut", "inicio", "inizio", "van", "fra", "starttime",
                           "startdate", "intervalstart", "intervalstarttime", "hourbeginning"});
}

bool names_an_end(std::string_view header) {
  if (names_a_start(header)) return false;
  const std::string loose = loose_form(header);
  const auto holds = [&](const char* part) { return loose.find(part) != std::string::npos; };
  return has_word(header,
                  {"end", "ending", "ends", "ended", "to", "until", "till", "he", "bis", "ende",
                   "fin", "tot", "einde", "hasta", "fim", "slut", "endzeit", "eindtijd"}) ||
         holds("endtime") || holds("enddate") || holds("intervalend") || holds("periodend") ||
         holds("hourend");
}

bool names_a_note(std::string_view text) {
  return has_word(
      text, {"generated", "created",   "creation", "exported", "updated", "update",    "downloaded",
             "printed",   "retrieved", "modified", "issued",   "issue",   "published", "publish",
             "received",  "inserted",  "run",      "erstellt", "sunrise", "sunset"});
}

bool names_local_time(std::string_view text) {
  return has_word(text, {"local", "localtime", "lokal", "locale", "ortszeit"});
}

std::optional<bool> day_first_in_header(std::string_view header) {
  const std::vector<std::string> words = words_of(header);
  for (std::size_t k = 0; k + 2 < words.size(); ++k) {
    if (!is_one_of(words[k + 2], {"yy", "yyyy"})) continue;
    if (words[k] == "dd" && words[k + 1] == "mm") return true;
    if (words[k] == "mm" && words[k + 1] == "dd") return false;
  }
  return std::nullopt;
}

std::optional<StatedZone> zone_named_in(std::string_view text) {
  const auto named = [](std::string_view name, Season season = Season::any) {
    const auto zone = Zone::named(name);
    return zone ? std::optional(StatedZone{*zone, season}) : std::nullopt;
  };
  text = text.substr(0, 200);
  for (Scanner scanner(text); !scanner.at_end();) {
    scanner.take_while([](char c) { return !is_letter(c); });
    const std::string_view name =
        scanner.take_while([](char c) { return is_letter(c) || c == '/' || c == '_' || c == '-'; });
    const bool has_region = is_one_of(name.substr(0, name.find('/')),
                                      {"Africa", "America", "Asia", "Atlantic", "Australia",
                                       "Europe", "Indian", "Pacific", "US", "Canada"});
    if (auto zone = has_region && name.find('/') != name.npos ? named(name) : std::nullopt)
      return zone;
  }
  if (has_word(text, {"cet", "cest", "mez", "mesz"})) return named("CET");
  if (has_word(text, {"eet", "eest"})) return named("EET");
  if (has_word(text, {"bst"})) return named("Europe/London");
  if (has_word(text, {"ept"})) return named("America/New_York");
  if (has_word(text, {"cpt"})) return named("America/Chicago");
  if (names_utc(text)) {
    const std::string loose = loose_form(text);
    const std::size_t name = std::min(loose.find("utc"), loose.find("gmt"));
    if (name == std::string::npos) return named("UTC");
    const std::size_t end = loose.find_first_not_of("+-:0123456789", name + 3);
    // Windows calls a zone by its winter offset and its cities: "(UTC+01:00) Rome".
    const bool has_city = end < loose.size() - 1 && loose[end] == ')' &&
                          is_letter(loose[end + 1]) && end > name + 3 && name > 0 &&
                          loose[name - 1] == '(';
    const bool has_offset = end > name + 4 && (loose[name + 3] == '+' || loose[name + 3] == '-');
    return named(has_offset ? loose.substr(name, end - name) : "UTC",
                 has_city ? Season::winter : Season::any);
  }
  for (Scanner scanner(text); !scanner.at_end();) {
    scanner.take_while([](char c) { return !is_letter(c); });
    const std::string_view word = scanner.take_while(is_letter);
    if (word.size() < 3 || !(word.ends_with("ST") || word.ends_with("DT")) || word == "WEST")
      continue;
    const auto offset = word == "CST" ? -6 * seconds_per_hour : read_cell_offset(word);
    if (offset)
      return named(format_offset(*offset), word.ends_with("ST") ? Season::winter : Season::summer);
  }
  return std::nullopt;
}

}  // namespace netwatt
