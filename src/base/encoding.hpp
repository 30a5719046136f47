#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "netwatt/error.hpp"

namespace netwatt {

/// The code page that is assumed for bytes that are not UTF-8.
inline constexpr const char* western_code_page = "Windows-1252";

struct DecodedText {
  std::string text;  ///< UTF-8 with \n line ends, without a byte-order mark or NULs.
  std::string encoding;
};

/// Unless `encoding` names one, finds UTF-16 and UTF-32 from a byte-order mark or the pattern of
/// zeros, and otherwise takes UTF-8, reading each byte that is invalid there as Windows-1252.
/// Bytes that are no text are an error at `file`.
DecodedText decode_text(std::string bytes, const Place& file, const std::string& encoding = {});

/// Empty if an encoding is unknown or the bytes do not fit it.
std::optional<std::string> convert_encoding(std::string_view bytes, const char* from,
                                            const char* to);

/// Removes the first character from UTF-8 `text`, which must not be empty, and returns it.
char32_t take_character(std::string_view& text);
void append_character(std::string& text, char32_t character);

}  // namespace netwatt
