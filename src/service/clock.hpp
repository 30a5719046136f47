#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <thread>

#include "service/site/site.hpp"

namespace netwatt::service {

/// The service's time, in the model's moments. It is the machine's, unless it is set.
class Clock {
 public:
  Seconds now(const Site& site) const;
  /// It runs on from `moment`.
  void set(Seconds moment, const Site& site);
  /// It stays at `moment`.
  void hold(Seconds moment) { held_ = moment; }
  bool is_held() const { return held_.has_value(); }

 private:
  Seconds shift_ = 0;
  std::optional<Seconds> held_;
};

/// Until the machine's clock next begins a second, as periods do.
std::chrono::milliseconds until_next_second();

/// A date and time on the model's clock. Throws `InputError` if the text is none.
Seconds read_moment(const std::string& text, const Site& site);

/// Hands over each line of standard input on a thread of its own, and an empty optional at the end.
class LineReader {
 public:
  explicit LineReader(std::function<void(std::optional<std::string>)> on_line);
  ~LineReader();

 private:
  std::atomic<bool> stop_ = false;
  std::thread thread_;
};

}  // namespace netwatt::service
