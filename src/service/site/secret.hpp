#pragma once

#include <filesystem>
#include <string>

#include "netwatt/value.hpp"

namespace netwatt::service {

/// The secret that `written` points to, as {env: NAME} or {file: PATH}. If `written` is null, it is
/// the environment variable `usual`, or empty. No message shows what was written or read.
std::string read_secret(const Value& written, const std::string& subject,
                        const std::filesystem::path& folder, const char* usual = nullptr);

/// `text` with "***" in place of the secret, as it is or as a URL would hold it.
std::string without_secret(std::string text, const std::string& secret);

}  // namespace netwatt::service
