#include "base/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <memory>

#include "base/text.hpp"

namespace netwatt {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr std::size_t sniffed_bytes = 4096;

// The length of the UTF-8 sequence that starts `text`, or 0 if it is invalid (RFC 3629).
std::size_t sequence_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  const unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  if (byte(1) < low || byte(1) > high) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  return length;
}

std::size_t valid_utf8_prefix(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size()) {
    for (std::uint64_t eight = 0; at + sizeof eight < text.size(); at += sizeof eight) {
      std::memcpy(&eight, text.data() + at, sizeof eight);
      if ((eight & 0x8080808080808080) != 0) break;  // Not all ASCII.
    }
    const std::size_t length = sequence_length(text.substr(at));
    if (length == 0) break;
    at += length;
  }
  return at;
}

std::string with_western_bytes_converted(std::string_view bytes) {
  // Windows-1252 differs from Unicode only from 0x80 to 0x9F.
  constexpr std::u16string_view from_0x80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  static_assert(from_0x80.size() == 32);
  std::string text;
  text.reserve(bytes.size() + bytes.size() / 8);
  while (true) {
    const std::size_t valid = valid_utf8_prefix(bytes);
    text += bytes.substr(0, valid);
    if (valid == bytes.size()) return text;
    const auto byte = static_cast<unsigned char>(bytes[valid]);
    append_character(text, byte < 0xA0 ? from_0x80[byte - 0x80] : byte);
    bytes.remove_prefix(valid + 1);
  }
}

// Empty unless the bytes are UTF-16 or UTF-32.
std::string wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  bytes = bytes.substr(0, sniffed_bytes);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (zeros[1] > bytes.size() / 4 && zeros[0] <= zeros[1] / 8) return "UTF-16LE";
  if (zeros[0] > bytes.size() / 4 && zeros[1] <= zeros[0] / 8) return "UTF-16BE";
  return {};
}

void refuse_binary(std::string_view bytes, const Place& file) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> signatures{{
      {"PK\x03\x04", "a zip archive"},
      {"\x1F\x8B", "a gzip archive"},
      {"\xD0\xCF\x11\xE0", "an .xls workbook, or one with a password"},
      {"%PDF-", "a PDF document"},
      {"\x89HDF", "an HDF5 or NetCDF file"},
  }};
  const char* remedy = "Unpack it, or save it again as plain text; a table as CSV or .xlsx.";
  for (const auto& [signature, kind] : signatures) {
    if (bytes.starts_with(signature)) {
      throw InputError(file, std::string("this is ") + kind + ", not text", remedy);
    }
  }
  bytes = bytes.substr(0, sniffed_bytes);
  const auto controls = std::count_if(bytes.begin(), bytes.end(), [](unsigned char c) {
    return c < '\t' || (c > '\r' && c < 0x1A);
  });
  if (static_cast<std::size_t>(controls) > 2 + bytes.size() / 20) {
    throw InputError(file, "this is binary data, not text", remedy);
  }
}

// \r\r\n, which a program writes when it translates line ends twice, is one line end too.
void normalise_line_ends(std::string& text) {
  if (text.find('\0') != std::string::npos) std::erase(text, '\0');
  if (text.ends_with('\x1A')) text.pop_back();
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n' && text.compare(i + 1, 2, "\r\n") != 0) {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

std::optional<std::string> convert_encoding(std::string_view bytes, const char* from,
                                            const char* to) {
  iconv_t opened = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(opened,
                                                                                    iconv_close);
  std::string converted;
  char* input = const_cast<char*>(bytes.data());  // iconv does not write to it.
  std::size_t input_left = bytes.size();
  std::array<char, 16384> buffer;
  while (input_left > 0) {
    char* output = buffer.data();
    std::size_t room = buffer.size();
    const std::size_t result = iconv(converter.get(), &input, &input_left, &output, &room);
    if (result == static_cast<std::size_t>(-1) && errno != E2BIG) return std::nullopt;
    converted.append(buffer.data(), output);
  }
  return converted;
}

DecodedText decode_text(std::string bytes, const Place& file, const std::string& encoding) {
  DecodedText decoded{std::move(bytes), encoding};
  std::string& text = decoded.text;
  if (encoding.empty()) decoded.encoding = wide_encoding(text);
  if (!decoded.encoding.empty()) {
    auto converted = convert_encoding(text, decoded.encoding.c_str(), "UTF-8");
    if (!converted) {
      throw InputError(file, "this cannot be read as " + quote(decoded.encoding),
                       "Save it as UTF-8, or check the name of the encoding.");
    }
    text = std::move(*converted);
  }
  refuse_binary(text, file);
  if (valid_utf8_prefix(text) < text.size()) {
    text = with_western_bytes_converted(text);
    decoded.encoding = western_code_page;
  }
  if (decoded.encoding.empty()) decoded.encoding = "UTF-8";
  std::size_t marks = 0;
  while (text.compare(marks, utf8_mark.size(), utf8_mark) == 0) marks += utf8_mark.size();
  text.erase(0, marks);
  normalise_line_ends(text);
  return decoded;
}

char32_t take_character(std::string_view& text) {
  const std::size_t length = std::max<std::size_t>(sequence_length(text), 1);
  char32_t character = static_cast<unsigned char>(text[0]);
  if (length > 1) character &= 0x7FU >> length;
  for (std::size_t i = 1; i < length; ++i) character = character << 6 | (text[i] & 0x3F);
  text.remove_prefix(length);
  return character;
}

void append_character(std::string& text, char32_t character) {
  constexpr std::array<char32_t, 4> leads{0, 0xC0, 0xE0, 0xF0};
  const int trailing = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  text += static_cast<char>(leads[trailing] | character >> 6 * trailing);
  for (int i = trailing - 1; i >= 0; --i) {
    text += static_cast<char>(0x80 | (character >> 6 * i & 0x3F));
  }
}

}  // namespace netwatt
