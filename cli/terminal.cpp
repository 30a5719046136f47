#include "terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <thread>

namespace netwatt::cli {
namespace {

using namespace std::chrono_literals;
using ProgressClock = std::chrono::steady_clock;

constexpr const char* wipe_line = "\r\x1b[K";

bool is_capable_terminal(std::FILE* stream) {
  const char* kind = std::getenv("TERM");
  return isatty(fileno(stream)) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

// A line that wrapped could not be wiped.
std::string fitted_to_terminal(std::string line) {
  winsize size{};
  const bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  std::size_t length = std::min<std::size_t>(line.size(), is_known ? size.ws_col - 1 : 79);
  while (length > 0 && (line[length] & 0xC0) == 0x80) --length;
  line.resize(length);
  return line;
}

std::string time_taken(ProgressClock::duration taken) {
  const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(taken).count();
  return seconds < 60 ? fmt::format("{}s", seconds)
                      : fmt::format("{}min {:02}s", seconds / 60, seconds % 60);
}

std::string progress_line(const Progress& progress, ProgressClock::duration taken) {
  std::string line = fmt::format("[{:>3}] {}", time_taken(taken), progress.stage);
  if (progress.total > 0) {
    const std::string total = fmt::format("{:.0f}", progress.total);
    line += fmt::format(" {:>{}.0f}/{}", progress.done, total.size(), total);
  } else if (progress.done > 0) {
    line += fmt::format(" {:.0f}", progress.done);
  }
  return progress.detail.empty() ? line : line + "  " + progress.detail;
}

// A reader that has had enough of the progress must not end the run, and cost it its results.
void survive_closed_pipe() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

class ProgressDisplay {
 public:
  ProgressDisplay() = default;
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { end(); }

  void begin(const char* stage) {
    end();
    latest_ = {.stage = stage};
    is_running_ = true;
    ticker_ = std::thread([this] { tick(); });
  }

  void update(const Progress& progress) {
    const std::lock_guard lock(mutex_);
    latest_ = progress;
  }

  void print_above(const std::string& text) {
    const std::lock_guard lock(mutex_);
    write(text);
  }

  void end() {
    if (!ticker_.joinable()) return;
    {
      const std::lock_guard lock(mutex_);
      is_running_ = false;
      write("");
    }
    ended_.notify_one();
    ticker_.join();
  }

 private:
  // Lines that stay grow rarer as the run goes on, so that a log stays short. Those of a training
  // stay on a terminal too, where they make a table of its bounds.
  void tick() {
    survive_closed_pipe();
    const auto start = ProgressClock::now();
    const bool is_terminal = is_capable_terminal(stderr);
    ProgressClock::duration next_to_stay = 1s;
    std::unique_lock lock(mutex_);
    for (auto pause = 1000ms; !ended_.wait_for(lock, pause, [&] { return !is_running_; });
         pause = 200ms) {
      const auto taken = ProgressClock::now() - start;
      const std::string line = progress_line(latest_, taken);
      if (taken >= next_to_stay && (!is_terminal || latest_.stage == "training")) {
        write(line + '\n');
        next_to_stay = taken + std::clamp<ProgressClock::duration>(taken / 3, 1s, 60s);
      } else if (is_terminal) {
        write(fitted_to_terminal(line));
        has_open_line_ = true;
      }
    }
  }

  void write(const std::string& text) {
    std::fputs(((has_open_line_ ? wipe_line : "") + text).c_str(), stderr);
    has_open_line_ = false;
  }

  std::mutex mutex_;
  std::condition_variable ended_;
  std::thread ticker_;
  Progress latest_;
  bool is_running_ = false;
  bool has_open_line_ = false;
};

ProgressDisplay& progress_display() {
  static ProgressDisplay display;
  return display;
}

}  // namespace

bool takes_colour(std::FILE* stream) {
  const char* refusal = std::getenv("NO_COLOR");
  return is_capable_terminal(stream) && (refusal == nullptr || *refusal == '\0');
}

void print_notice(Notice kind, std::string_view label, std::string_view text) {
  const int colour = kind == Notice::warning ? 33 : 31;
  progress_display().print_above(takes_colour(stderr)
                                     ? fmt::format("\x1b[1;{}m{}:\x1b[0m {}\n", colour, label, text)
                                     : fmt::format("{}: {}\n", label, text));
}

void begin_progress(const char* stage) { progress_display().begin(stage); }

void show_progress(const Progress& progress) { progress_display().update(progress); }

void end_progress() { progress_display().end(); }

}  // namespace netwatt::cli
