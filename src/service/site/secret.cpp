#include "service/site/secret.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/files.hpp"
#include "base/text.hpp"
#include "service/network/http_client.hpp"

namespace netwatt::service {

std::string read_secret(const Value& written, const std::string& subject,
                        const std::filesystem::path& folder, const char* usual) {
  std::string content;
  if (written.is_null()) {
    const char* set = usual == nullptr ? nullptr : std::getenv(usual);
    content = set == nullptr ? "" : set;
  } else if (written.size() == 1 && written["env"].is_text()) {
    const char* set = std::getenv(written["env"].text().c_str());
    content = set == nullptr ? "" : set;
  } else if (written.size() == 1 && written["file"].is_text()) {
    content = read_file(folder / written["file"].text(), written.place(), 1 << 16);
  } else {
    throw InputError(written.place(), subject + " is a secret, and must not stand in the model",
                     "Write {env: NAME} for an environment variable, or {file: PATH}.");
  }
  std::string secret(trim(content));
  if (secret.empty() && !written.is_null()) {
    throw InputError(
        written.place(), subject + " is empty",
        written["env"].is_null() ? "Put it into that file." : "Set that environment variable.");
  }
  if (std::ranges::any_of(secret, [](unsigned char c) { return c < ' '; })) {
    throw InputError(written.place(), subject + " has more than one line", "Give only the secret.");
  }
  return secret;
}

std::string without_secret(std::string text, const std::string& secret) {
  if (secret.empty()) return text;
  // A message may cut a quotation short, so the secret's beginning is enough to find it.
  constexpr std::size_t telling = 8;
  for (const std::string& form : {secret, url_encoded(secret)}) {
    const std::string beginning = form.substr(0, telling);
    for (auto at = text.find(beginning); at != std::string::npos;
         at = text.find(beginning, at + 3)) {
      const auto found = text.begin() + static_cast<std::ptrdiff_t>(at);
      text.replace(found, std::mismatch(found, text.end(), form.begin(), form.end()).first, "***");
    }
  }
  return text;
}

}  // namespace netwatt::service
