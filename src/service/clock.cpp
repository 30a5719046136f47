#include "service/clock.hpp"

#include <poll.h>
#include <unistd.h>

#include "base/calendar.hpp"
#include "base/text.hpp"

namespace netwatt::service {
namespace {

std::chrono::milliseconds since_1970() {
  return std::chrono::floor<std::chrono::milliseconds>(
      std::chrono::system_clock::now().time_since_epoch());
}

}  // namespace

Seconds Clock::now(const Site& site) const {
  return held_ ? *held_ : site.moment(since_1970().count() / 1000) + shift_;
}

void Clock::set(Seconds moment, const Site& site) { shift_ += moment - now(site); }

std::chrono::milliseconds until_next_second() {
  return std::chrono::milliseconds(1000 - since_1970().count() % 1000);
}

Seconds read_moment(const std::string& text, const Site& site) {
  const std::optional<Stamp> stamp = parse_stamp(trim(text));
  if (!stamp) throw InputError({}, "the time is " + quote(text), "Write it as 2026-06-01T14:30.");
  if (stamp->offset && site.zone.is_plain()) {
    throw InputError({}, "the time " + quote(text) + " has an offset, but the model has no zone",
                     "Set time.zone, or leave the offset out.");
  }
  return stamp->moment(site.zone);
}

LineReader::LineReader(std::function<void(std::optional<std::string>)> on_line)
    : thread_([this, tell = std::move(on_line)] {
        std::string line;
        while (!stop_) {
          pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
          if (::poll(&input, 1, 100) <= 0) continue;
          char c = 0;
          if (::read(STDIN_FILENO, &c, 1) <= 0) return tell(std::nullopt);
          if (c == '\n') {
            tell(std::exchange(line, {}));
          } else {
            line += c;
          }
        }
      }) {}

LineReader::~LineReader() {
  stop_ = true;
  thread_.join();
}

}  // namespace netwatt::service
