#pragma once

#include <deque>
#include <optional>
#include <string>

#include "service/site/site.hpp"
#include "service/sources/meter.hpp"

namespace netwatt::service {

/// What is known of one source, in the unit of what it feeds. It does no input or output.
///
/// A number holds until the next reading, a fault or the source's `max_age`, whichever comes first.
/// A column's numbers are averaged over each period, and a list replaces the periods that it
/// covers.
class Feed {
 public:
  /// Both must outlive it.
  Feed(const Site& site, const Site::Source& source);

  /// Throws `InputError`, and changes nothing, if the reading does not fit what it feeds.
  void take(const Reading& reading, Seconds now);
  /// Adds rows of the past where there are gaps, or with `replaces` wherever they reach.
  void take_past(const Reading& past, bool replaces, Seconds now);
  void fail(std::string fault, Seconds now);
  /// Counts the number that holds up to `now`.
  void advance(Seconds now);
  /// Goes on from the feed of the same source in a model that was edited.
  void continue_from(const Feed& other);

  const Site::Source& source() const { return *source_; }
  const std::string& name() const { return source_->settings.name; }
  /// The value for this moment, if there is one.
  std::optional<double> present(Seconds now) const;
  /// Whether it has had no value for too long, or a list has none for the present.
  bool is_stale(Seconds now) const;
  /// Whether it has changed enough since `note_plan` to call for a new plan.
  bool calls_for_plan(Seconds now) const;
  void note_plan(Seconds now, bool was_made);
  /// The value of a state that a plan should start from. What was pushed counts only once, since
  /// the controller knows better than an old message how the state has moved on.
  std::optional<double> measured(Seconds now) const;
  /// The column's past, with the latest number for the present period.
  Track track_for_plan(Seconds now) const;

  Track& track() { return track_; }
  const Track& track() const { return track_; }
  bool gives_list() const { return memory_.is_list; }
  const std::string& fault() const { return memory_.fault; }
  /// When it last gave a reading.
  std::optional<Seconds> read_at() const { return memory_.read_at; }
  /// The last reading as the source gave it, such as "136 W".
  const std::string& as_read() const { return memory_.as_read; }
  /// The unit of its values.
  const std::string& unit() const { return memory_.unit; }

 private:
  struct Memory {
    std::optional<double> value;
    std::optional<Seconds> read_at;
    Seconds counted_until = 0;
    bool is_list = false;
    bool is_meter = false;
    Meter meter;
    std::deque<Row> recent;  // A meter's last minutes.
    std::string fault;
    std::string as_read;
    std::string unit;
    std::optional<double> at_plan;
    bool is_new = false;  // There was a reading since the last plan, which for a list changed it.
  };

  Unit wanted_for(const Unit& given) const;
  double converted(double value, const Unit& given) const;
  std::vector<Row> converted_rows(const Reading& reading, const Unit& given) const;
  void take_meter(const Reading& reading, const Unit& given, Seconds now);
  double large_change() const;

  const Site* site_;
  const Site::Source* source_;
  Track track_;
  Memory memory_;
};

}  // namespace netwatt::service
