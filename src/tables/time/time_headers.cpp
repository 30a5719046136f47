#include "tables/time/time_headers.hpp"

#include <algorithm>

#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

using Role = TimeColumn::Role;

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

bool names_an_end(std::string_view header) {
  if (has_word(header, {"start", "from", "begin", "beginning", "von"})) return false;
  const std::string loose = loose_form(header);
  return has_word(header, {"end", "ending", "ends", "to", "until", "till", "he", "bis", "ende",
                           "fin", "tot", "einde"}) ||
         loose.find("endtime") != std::string::npos || loose.find("enddate") != std::string::npos;
}

std::optional<Zone> zone_in_header(std::string_view header) {
  if (has_word(header, {"local"})) return std::nullopt;
  if (has_word(header, {"cet", "cest", "mez", "mesz"})) return Zone::named("CET");
  if (has_word(header, {"eet", "eest"})) return Zone::named("EET");
  if (has_word(header, {"bst"})) return Zone::named("Europe/London");
  if (!has_word(header, {"utc", "gmt"})) return std::nullopt;
  const std::string loose = loose_form(header);
  const std::size_t name = std::min(loose.find("utc"), loose.find("gmt"));
  const std::size_t end = loose.find_first_not_of("+-:0123456789", name + 3);
  return Zone::named(loose.substr(name, end - name));
}

}  // namespace netwatt
