#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/deadline.hpp"
#include "service/outputs/set_points.hpp"
#include "service/sources/feeds.hpp"

namespace netwatt::service {

enum class Mode { starting, running, safe };
const char* name_of(Mode mode);

/// Something that the user must attend to. Most kinds put the service into safe mode.
struct Alarm {
  std::string kind;  ///< One of `alarm_kinds`.
  std::string message;

  bool operator==(const Alarm&) const = default;
};

inline constexpr std::array alarm_kinds = {"source", "broker", "plan",
                                           "action", "model",  "history"};

struct SourceStatus {
  std::string name;
  std::string origin;
  std::string as_read;
  std::optional<double> value;
  std::string unit;
  std::optional<Seconds> age;  ///< Since its last reading.
  std::string fault;
  bool is_stale = false;
};

std::vector<SourceStatus> status_of_sources(const Feeds& feeds, Seconds now);

/// All that the service shows of itself at one moment. Other threads may read it, as it never
/// changes.
struct Status {
  /// Whether set-points may be followed. They may not if the deciding thread has stopped making
  /// these.
  bool is_running() const { return mode == Mode::running && !is_abandoned(); }
  bool is_abandoned() const { return made.seconds() > patience; }
  /// "ok", "starting", "safe", or "alarm" if it runs on in spite of one.
  const char* health() const;

  std::shared_ptr<const Site> site;
  Seconds now = 0;
  Mode mode = Mode::starting;
  std::vector<Alarm> alarms;
  std::vector<std::string> warnings;
  std::vector<SetPoint> set_points;
  std::shared_ptr<const Result> plan;  ///< Null unless it is running.
  Value so_far;                        ///< The cost, as the last plan gave it.
  std::vector<SourceStatus> sources;
  long plans = 0;
  long failed_plans = 0;
  long writes = 0;
  double plan_seconds = 0;
  Stopwatch made;
  double patience = 90;  ///< In seconds, and longer than any plan may take.
};

Value describe(const SetPoint& point, const Status& status);
Value describe(const SourceStatus& source);
/// {health, alarms, warnings}
Value describe_health(const Status& status);
Value describe(const Status& status);

}  // namespace netwatt::service
