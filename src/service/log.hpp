#pragma once

#include <algorithm>
#include <cstdio>
#include <string>

namespace netwatt::service {

/// Writes one line to standard error, whatever the text holds. The journal adds the time.
inline void log_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, ' ');
  std::fputs((text + '\n').c_str(), stderr);
}

}  // namespace netwatt::service
