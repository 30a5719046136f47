#pragma once

#include <atomic>
#include <chrono>
#include <limits>

#include "netwatt/run_options.hpp"

namespace netwatt {

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// When a run must end: at its time limit, counted from construction, or when asked to stop.
class Deadline {
 public:
  Deadline() = default;
  explicit Deadline(const RunOptions& options) : limit_(options.time_limit), stop_(options.stop) {}

  double seconds_left() const { return limit_ - watch_.seconds(); }
  bool interrupted() const { return stop_ != nullptr && stop_->load(std::memory_order_relaxed); }
  bool reached() const { return interrupted() || seconds_left() <= 0; }
  Deadline sooner_by(double seconds) const {
    Deadline sooner = *this;
    if (seconds > 0) sooner.limit_ -= seconds;
    return sooner;
  }

 private:
  Stopwatch watch_;
  double limit_ = std::numeric_limits<double>::infinity();
  const std::atomic<bool>* stop_ = nullptr;
};

}  // namespace netwatt
