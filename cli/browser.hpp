#pragma once

#include <filesystem>
#include <string>

namespace netwatt::cli {

/// Shows a file with the command in BROWSER, else with the desktop's opener, and does not wait for
/// it to close. False if that cannot be started, or fails at once.
bool open_in_browser(const std::string& path);

/// A new folder that only this user can read.
std::filesystem::path temporary_folder();

}  // namespace netwatt::cli
