// Time cut into days, weeks, months or years, or into blocks of the wall clock.
//
// Whatever holds or is billed "per day" or "per 4h" asks `Spans` where a period belongs, so that
// all of them follow the same rules:
//
// - Edges lie on the local clock. Weeks begin on Monday, and blocks count from midnight. When the
//   clocks change, a day has 23 or 25 hours and a block of 4h has three or five. Blocks that divide
//   an hour keep their length, so the hour that repeats has blocks of its own.
// - A period belongs wholly to the span in which it starts. If an edge falls within a period,
//   `warning` says so.
// - The run's last span ends with the run. Periods beyond that, into which a controller looks,
//   form further spans, except that there is only one `horizon`.
//
// A device gets its spans from `BuiltInSetup`, and sums over them with `SpanSum`.

#pragma once

#include <string>
#include <vector>

#include "netwatt/parameters.hpp"
#include "netwatt/time.hpp"

namespace netwatt {

enum class SpanKind { horizon, day, week, month, year, period };

/// The word by which a model names it.
const char* name_of(SpanKind kind);
/// Declares a parameter that takes any of these words but `period`.
bool declare_span(Parameters& parameters, SpanKind& target, const Parameter& parameter);
/// Days can count from the start of a model without dates; longer spans cannot.
bool needs_dates(SpanKind kind);
/// Whether blocks of this length, in whole seconds, fill a day.
bool divides_day(double hours);

/// How many days, weeks, months or years lie between two moments. One that is covered in part
/// counts with its share.
double spans_between(SpanKind kind, Seconds from, Seconds to, const Zone& zone);

/// How far a run goes. Its timeline may be longer or shorter.
struct RunExtent {
  Seconds end = 0;
  bool goes_on = false;  ///< A live site without an end. Then only `horizon` stops at `end`.
};

/// The spans that hold the periods of a timeline, numbered from 0. None is empty.
class Spans {
 public:
  Spans() = default;
  Spans(SpanKind kind, const Timeline& time, RunExtent run);
  /// Blocks of a length that `divides_day`.
  static Spans blocks(double hours, const Timeline& time, RunExtent run);

  int size() const { return static_cast<int>(due_.size()); }
  /// The span that holds `period`.
  int holding(int period) const;
  /// Its periods are those from `first` up to `end`.
  int first(int span) const { return firsts_[span]; }
  int end(int span) const { return firsts_[span + 1]; }
  /// When it is over: at its edge or at the run's end, which may lie beyond the timeline.
  Seconds due(int span) const { return due_[span]; }
  /// Whether it begins at its first period, so that nothing from earlier carries into it. Only the
  /// first span can have begun before the timeline.
  bool begins_afresh(int span) const { return span > 0 || starts_on_edge_; }
  /// Whether only plans that look ahead reach `period`.
  bool is_past_run(int period) const { return period >= first_past_run_; }
  /// Empty, unless a period of the run straddles an edge.
  const std::string& warning() const { return warning_; }

 private:
  template <class EdgeAfter>
  void cut(const Timeline& time, RunExtent run, const std::string& name, EdgeAfter edge_after);

  std::vector<int> firsts_;  // Ends with the number of periods.
  std::vector<Seconds> due_;
  bool starts_on_edge_ = false;
  int first_past_run_ = 0;
  std::string warning_;
};

}  // namespace netwatt
