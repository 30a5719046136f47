#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <mutex>

#include "base/calendar.hpp"
#include "base/files.hpp"
#include "base/scanner.hpp"
#include "base/text.hpp"
#include "base/zone_file.hpp"
#include "netwatt/time.hpp"

namespace netwatt {
namespace {

std::optional<Seconds> fixed_offset(std::string_view name) {
  const std::string_view prefix = name.substr(0, 3);
  if (equal_ignoring_case(prefix, "UTC") || equal_ignoring_case(prefix, "GMT")) {
    return name.size() == 3 ? 0 : parse_offset(trim(name.substr(3)));
  }
  return name == "Z" ? 0 : parse_offset(name);
}

// Neither any other path, nor "localtime", which differs from machine to machine.
bool could_be_in_database(std::string_view name) {
  const auto is_allowed = [](char c) {
    return is_letter(c) || is_digit(c) || c == '/' || c == '_' || c == '-' || c == '+';
  };
  return !name.empty() && name.size() < 64 && name[0] >= 'A' && name[0] <= 'Z' &&
         std::all_of(name.begin(), name.end(), is_allowed);
}

std::optional<ZoneOffsets> offsets_in_database(std::string_view name) {
  if (!could_be_in_database(name)) return std::nullopt;
  const char* folder = std::getenv("TZDIR");
  const auto path =
      std::filesystem::path(folder != nullptr && *folder != '\0' ? folder : "/usr/share/zoneinfo") /
      name;
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return std::nullopt;
  return ZoneOffsets::parse(read_file(path, {}, limits::mebibyte));
}

}  // namespace

struct Zone::Rules {
  std::string name;
  ZoneOffsets offsets;
};

std::optional<Zone> Zone::named(std::string_view name) {
  Zone zone;
  if (const auto offset = fixed_offset(name)) {
    zone.rules_ = std::make_shared<const Rules>(
        Rules{*offset == 0 ? "UTC" : format_offset(*offset), ZoneOffsets(*offset)});
    return zone;
  }
  static std::mutex mutex;
  static std::map<std::string, Zone, std::less<>> loaded;
  const std::lock_guard lock(mutex);
  if (const auto known = loaded.find(name); known != loaded.end()) return known->second;
  auto offsets = offsets_in_database(name);
  if (!offsets) return std::nullopt;
  zone.rules_ = std::make_shared<const Rules>(Rules{std::string(name), std::move(*offsets)});
  loaded.emplace(name, zone);
  return zone;
}

std::string Zone::name() const { return is_plain() ? "" : rules_->name; }

Seconds Zone::clock(Seconds moment) const {
  return is_plain() ? moment : moment + rules_->offsets.at(moment);
}

Seconds Zone::moment(Seconds reading) const {
  return is_plain() ? reading : rules_->offsets.first_moment_showing(reading);
}

std::string Zone::format(Seconds moment) const {
  const Seconds reading = clock(moment);
  const Date date = date_of(reading);
  const Seconds time = time_of_day(reading);
  std::string text = fmt::format_int(date.year).str();
  if (text.size() < 4) text = fmt::format("{:04}", date.year);
  const auto append = [&](char separator, Seconds part) {
    text += {separator, static_cast<char>('0' + part / 10), static_cast<char>('0' + part % 10)};
  };
  append('-', date.month);
  append('-', date.day);
  append('T', time / 3600);
  append(':', time / 60 % 60);
  append(':', time % 60);
  if (!is_plain()) text += format_offset(reading - moment);
  return text;
}

Zone read_zone(std::string_view name, const Place& place, std::string_view subject) {
  if (auto zone = Zone::named(name)) return *zone;
  throw InputError(
      place, fmt::format("{} is {}, which is no time zone", subject, quote(name)),
      Zone::named("Europe/Berlin")
          ? "Give a name from the IANA database, with its capitals, such as "
            "Europe/Berlin or America/New_York; or UTC; or an offset such as \"+01:00\"."
          : "This machine has no database of time zones: install the package tzdata.");
}

}  // namespace netwatt
