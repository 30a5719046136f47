#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace netwatt {

std::string_view trim(std::string_view text);
/// Compares ASCII letters without regard to case.
bool equal_ignoring_case(std::string_view a, std::string_view b);
/// A whole word as a decimal number, in any locale. `inf` and `.inf` count; `nan` does not.
std::optional<double> parse_number(std::string_view word);
/// User text for a message: in single quotes, without control characters, cut short if long.
std::string quote(std::string_view text);
/// "a, b and c", naming at most `most` of them.
std::string join_names(std::span<const std::string> names, std::size_t most = 12);
/// The remedy for an unknown name: "Did you mean 'x'?" if one is near, else the valid names.
std::string suggest(std::string_view unknown, std::span<const std::string> valid);

}  // namespace netwatt
