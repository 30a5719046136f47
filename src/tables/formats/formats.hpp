#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "tables/sheet/opening.hpp"

// A reader for each named format. Each takes UTF-8 with \n line ends, and returns nothing if the
// text does not begin as its format does. docs/formats.md describes the tables that they make.
namespace netwatt {

/// Of several tables, `paths` chooses one, or some that are joined.
std::optional<OpenedFile> read_json_table(std::string_view text, const Place& file,
                                          std::span<const Value> paths);
std::optional<OpenedFile> read_entsoe(std::string_view text, const Place& file);
std::optional<OpenedFile> read_nem12(std::string_view text, const Place& file);
std::optional<OpenedFile> read_epw(std::string_view text, const Place& file);
std::optional<OpenedFile> read_omie(std::string_view text, const Place& file);

}  // namespace netwatt
