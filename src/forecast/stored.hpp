#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "netwatt/value.hpp"

namespace netwatt {

/// Refuses a document of another `kind`, or of a newer format. `what` names it: "a state file".
void check_stored(const Value& document, std::string_view kind, int format, std::string_view what);

/// Refuses a document in which `key` of `map` is not as netwatt wrote it.
[[noreturn]] void refuse_damaged(const Value& map, std::string_view key);

/// The finite numbers at `key`, of which there must be `count` if that is given.
std::vector<double> stored_numbers(const Value& map, std::string_view key,
                                   std::optional<std::size_t> count = {});
/// The whole number at `key`, from 0 to `most`.
int stored_count(const Value& map, std::string_view key, int most);

}  // namespace netwatt
