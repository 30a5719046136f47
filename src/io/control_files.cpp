#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <thread>

#include "base/deadline.hpp"
#include "base/files.hpp"
#include "netwatt/control.hpp"
#include "netwatt/files.hpp"

namespace netwatt {
namespace {

Value read_stored(const std::string& path) {
  Value document = parse_yaml(read_text_file(path, {}, limits::model_file_bytes), path);
  if (document.is_null()) {
    throw InputError(Place::in(path), "the file is empty",
                     "Restore it, or remove it to start afresh.");
  }
  return document;
}

std::filesystem::path state_path(const std::string& path) {
  std::error_code error;
  auto file = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  if (error || path.empty() ||
      (std::filesystem::exists(file, error) && !std::filesystem::is_regular_file(file, error))) {
    throw InputError({}, fmt::format("the state cannot be kept in '{}'", path),
                     "Name an ordinary file, which need not exist yet.");
  }
  return file;
}

}  // namespace

Value load_fitted(const std::string& path) { return read_stored(path); }

void save_fitted(const Value& fitted, const std::string& path) {
  write_file_atomically(path, to_json(fitted) + '\n', Survive::power_loss);
}

// The lock is on a file of its own, since each write replaces the state's. The system lifts it when
// a process ends, however that happens.
StateFile::StateFile(std::string path, double patience) : path_(std::move(path)) {
  std::error_code error;
  const std::filesystem::path file = state_path(path_);
  std::filesystem::create_directories(file.parent_path(), error);
  const std::string lock_path = file.string() + ".lock";
  lock_ = ::open(lock_path.c_str(), O_RDONLY | O_CREAT | O_CLOEXEC, 0666);
  const Stopwatch watch;
  while (lock_ < 0 || ::flock(lock_, LOCK_EX | LOCK_NB) != 0) {
    const int cause = errno;
    const bool is_taken = lock_ >= 0 && (cause == EWOULDBLOCK || cause == EINTR);
    if (is_taken && watch.seconds() < patience) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
      continue;
    }
    if (lock_ >= 0) ::close(lock_);
    throw InputError({},
                     fmt::format("cannot lock '{}': {}", lock_path,
                                 is_taken ? "another step is still using the state"
                                          : std::generic_category().message(cause)),
                     is_taken ? "Wait for it, or give steps a --time-limit."
                              : "Choose a place that you may write to.");
  }
}

StateFile::~StateFile() { ::close(lock_); }

Value StateFile::read() const { return peek(path_); }

Value StateFile::peek(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::exists(state_path(path), error) && !error) return {};
  return read_stored(path);
}

void StateFile::write(const Value& state) const {
  write_file_atomically(path_, to_json(state) + '\n', Survive::power_loss);
}

}  // namespace netwatt
