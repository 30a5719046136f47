#include "browser.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <sstream>
#include <thread>
#include <vector>

#include "netwatt/error.hpp"

extern "C" char** environ;

namespace netwatt::cli {
namespace {

#ifdef __APPLE__
constexpr const char* desktop_opener = "open";
#else
constexpr const char* desktop_opener = "xdg-open";
#endif

// By custom, BROWSER lists commands between colons, in which %s may stand for the page. No shell
// sees the path.
std::vector<std::vector<std::string>> browser_commands(const std::string& page) {
  const char* chosen = std::getenv("BROWSER");
  std::istringstream list(chosen != nullptr && *chosen != '\0' ? chosen : desktop_opener);
  std::vector<std::vector<std::string>> commands;
  for (std::string command; std::getline(list, command, ':');) {
    std::vector<std::string> words;
    std::istringstream line(command);
    for (std::string word; line >> word;) words.push_back(word == "%s" ? page : word);
    if (words.empty()) continue;
    if (command.find("%s") == std::string::npos) words.push_back(page);
    commands.push_back(std::move(words));
  }
  return commands;
}

// One that is still running after half a second is taken to be the browser itself.
bool starts_well(pid_t process) {
  for (int look = 0; look < 50; ++look) {
    int status = 0;
    if (waitpid(process, &status, WNOHANG) == process) return status == 0;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

// The browser gets none of our streams, or it would hold a pipe open and talk into the results.
bool launch(std::vector<std::string>& words) {
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
  }
  pid_t process = 0;
  const int error =
      posix_spawnp(&process, arguments.front(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  return error == 0 && starts_well(process);
}

}  // namespace

bool open_in_browser(const std::string& path) {
  for (auto& command : browser_commands(std::filesystem::absolute(path).string())) {
    if (launch(command)) return true;
  }
  return false;
}

std::filesystem::path temporary_folder() {
  std::error_code error;
  std::string folder = (std::filesystem::temp_directory_path(error) / "netwatt-XXXXXX").string();
  if (error || mkdtemp(folder.data()) == nullptr) {
    throw InputError({}, "--open found no temporary folder for the report", "Add --out DIR.");
  }
  return folder;
}

}  // namespace netwatt::cli
